/* Counts the rows of a sample on which a condition holds: a resumable job. */
#ifndef SAFEMAP_PROPOSAL_MATCHES_H
#define SAFEMAP_PROPOSAL_MATCHES_H

#include "safemap/base/clock.h"
#include "safemap/logs/condition.h"
#include "safemap/proposal/survey.h"

typedef struct {
    char *text;
    int rows;      /* on which it holds, */
    int last_rows; /* and those of them that end an episode */
    size_t tested; /* rows so far */
    bool done;
    char *fault; /* of the condition itself; NULL if it has none */
    const Survey *survey;
    Columns columns;
    Deriver deriver;
    Ints sources; /* the sample's columns that it reads */
    Condition *condition;
} Matches;

/* The survey must outlast it. */
Matches *matches_begin(const Survey *survey, const char *text);
/* Goes on through these rows of the sample, which must be the same each time. Returns `done`. */
bool matches_count(Matches *matches, const Ints *rows, Deadline deadline);
void matches_free(Matches *matches);

/* Adds the conditions that OR joins at its top level. `condition` may be NULL. */
void condition_terms(const char *condition, Strings *terms);

#endif
