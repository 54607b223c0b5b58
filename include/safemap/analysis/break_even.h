/* The largest δ, and the least amount of data, at which the threshold is met: a resumable job. */
#ifndef SAFEMAP_ANALYSIS_BREAK_EVEN_H
#define SAFEMAP_ANALYSIS_BREAK_EVEN_H

#include "safemap/solver/solver.h"

/* A zeroed search is idle. Results have six significant digits, on the passing side. */
typedef struct {
    double max_delta, sample_factor; /* NAN if there is none */
    double gap;                      /* the widest of a trial that failed, as in Risks */
    int found;                       /* how many of the two are known */
    Problem problem;
    Solver solver;
    int64_t passing, failing, trial; /* positions among the six-digit numbers */
    int probes;
    bool solving;
} BreakEven;

/* The problem must have a threshold. */
void break_even_start(BreakEven *break_even, const Problem *problem);
bool break_even_run(BreakEven *break_even, Deadline deadline);
void break_even_free(BreakEven *break_even);

#endif
