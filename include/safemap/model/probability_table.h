/* A model's CSV tables: transitions, a policy or a start distribution. */
#ifndef SAFEMAP_MODEL_PROBABILITY_TABLE_H
#define SAFEMAP_MODEL_PROBABILITY_TABLE_H

#include "safemap/base/key_index.h"
#include "safemap/base/names.h"
#include "safemap/model/schedule.h"

typedef enum { TABLE_TRANSITIONS, TABLE_POLICY, TABLE_START, TABLE_KINDS } TableKind;

/* The rows that make up one distribution. Ids are the table's own. */
typedef struct {
    int state, action;
    Span steps;
    long line;
    size_t first, count; /* in `entries` */
} TableGroup;

typedef struct {
    Names names;
    ARRAY(long) lines; /* where each name first stands */
} TableNames;

typedef struct {
    char *path; /* NULL if the model has no such table */
    TableNames states, actions;
    ARRAY(TableGroup) groups; /* in order of first appearance */
    Entries entries;
} ProbabilityTable;

bool probability_table_read(ProbabilityTable *table, TableKind kind, const char *path,
                            Error *error);
void probability_table_free(ProbabilityTable *table);

#endif
