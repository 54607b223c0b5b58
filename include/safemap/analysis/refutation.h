/* Whether a system that fails is shown to be unsafe, or is only not proven safe: a resumable job
   that solves the best case. */
#ifndef SAFEMAP_ANALYSIS_REFUTATION_H
#define SAFEMAP_ANALYSIS_REFUTATION_H

#include "safemap/analysis/verdict.h"
#include "safemap/solver/solver.h"

/* A zeroed job is idle. */
typedef struct {
    Solver solver;
    bool needs_solving; /* not if the best case is the worst */
} Refutation;

typedef struct {
    double lower_risk; /* the judged risk in the best case */
    bool refuted;
    bool may_refute; /* the lower risk has a guarantee */
} LowerLimit;

void refutation_start(Refutation *refutation, const Problem *problem);
bool refutation_run(Refutation *refutation, Deadline deadline);
/* Once it has run. The problem and the verdict are those of the worst case. */
LowerLimit refutation_result(const Refutation *refutation, const Problem *problem,
                             const Verdict *verdict);
/* The result in a sentence. */
char *refutation_describe(LowerLimit limit, const Settings *settings);
void refutation_free(Refutation *refutation);

#endif
