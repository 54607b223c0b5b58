/* Turns a model's transitions, policy and start into rows. */
#ifndef SAFEMAP_MODEL_RULE_READER_H
#define SAFEMAP_MODEL_RULE_READER_H

#include "safemap/model/distribution.h"
#include "safemap/model/model.h"

typedef struct {
    Model *model;
    const ModelFile *file;
    Scope *states, *actions;
    Notes *notes;
    Error *error;
    size_t expanded; /* entries so far, after groups are expanded */
    Entries entries;
    Ints from, chosen;
    Spans spans;
} RuleReader;

bool rule_reader_transitions(RuleReader *reader);
bool rule_reader_policy(RuleReader *reader);
bool rule_reader_start(RuleReader *reader);
void rule_reader_free(RuleReader *reader);

#endif
