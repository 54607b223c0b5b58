/* Splits a risk into what was observed, what drift adds and what sampling error adds, by solving
   again without sampling error, and then without drift too. */
#ifndef SAFEMAP_ANALYSIS_SPLIT_H
#define SAFEMAP_ANALYSIS_SPLIT_H

#include "safemap/solver/solver.h"

/* A zeroed split is idle. */
typedef struct {
    Solver observed, drifted;
    bool needs_observed, needs_drifted; /* each is skipped where it equals the next */
    bool best_case;
} Split;

typedef struct {
    double observed, drift, sampling; /* the last two are negative in the best case */
} RiskParts;

void split_start(Split *split, const Problem *problem);
bool split_run(Split *split, Deadline deadline);
/* Once it has run. */
RiskParts split_at(const Split *split, const Risks *risks, Cell cell);
/* The same for the risk that the verdict judges. */
RiskParts split_judged(const Split *split, double judged);
/* The risks without drift and sampling error. */
const Risks *split_observed(const Split *split, const Risks *risks);
void split_free(Split *split);

#endif
