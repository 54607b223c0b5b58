/* Compares two accounts of one row, and keeps the differences that sampling cannot explain. */
#ifndef SAFEMAP_ANALYSIS_FINDINGS_H
#define SAFEMAP_ANALYSIS_FINDINGS_H

#include "safemap/solver/problem.h"

enum { MOST_FINDINGS = 50, SEVERAL_STATES = -1 };

typedef struct {
    int part;  /* that differs from the rest */
    Cell cell; /* its step is UNKNOWN where steps are pooled */
    int action;
    int target;          /* a state, or SEVERAL_STATES */
    double share, other; /* of the target: in the part or the logs, and in the rest or the model */
    double excess;       /* the difference that sampling cannot explain */
    bool of_memory;      /* the part is then the samples that came after this state and action: */
    int previous_state, previous_action;
} Finding;

typedef ARRAY(Finding) Findings; /* largest first */

/* A row as limits on its shares: frequencies from `samples`, or the model's if that is infinite. */
typedef struct {
    Entries entries;
    double samples;
} Side;

typedef struct {
    double single_budget, set_budget; /* ln(tests / β), for one successor and for any set of them */
    Side own, other;
} RowComparison;

/* A row that pools the actions differs wherever the policy does, which is no drift. */
static inline bool row_is_compared(const System *system, const Assignment *row) {
    return (row->action != NO_ACTION) == system->has_actions;
}

/* For so many rows, whose findings then hold together with confidence 1 − β. */
RowComparison row_comparison_begin(const Model *model, double rows, double beta);
/* Whether shares of 1 and 0 would be told apart. Most rows of a large model are too small. */
bool row_comparison_could_differ(const RowComparison *comparison, double samples, double others);
void side_take_counts(Side *side, const Counts *counts, int row_number);
/* Compares the sides as they are set, which belong to that row and part. */
void row_comparison_run(const RowComparison *comparison, const Assignment *row, int part,
                        Findings *findings);
void row_comparison_end(RowComparison *comparison);

/* Keeps the MOST_FINDINGS largest. */
void findings_add(Findings *findings, Finding finding);
/* The same, in place of the findings of its row, unless one of those is as large. */
void findings_add_if_greatest_of_row(Findings *findings, Finding finding);
/* Carries findings over to a model with more names. False if it lacks one. */
bool findings_translate(Findings *findings, const Model *from, const Model *to);

#endif
