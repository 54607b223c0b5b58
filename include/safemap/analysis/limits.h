/* The largest δ, and the least amount of data, at which the threshold is met: a resumable job. */
#ifndef SAFEMAP_ANALYSIS_LIMITS_H
#define SAFEMAP_ANALYSIS_LIMITS_H

#include "safemap/solver/solver.h"

/* A zeroed search is idle. Results have six significant digits, on the passing side. */
typedef struct {
    double max_delta, sample_factor; /* NAN if there is none */
    int found;                       /* how many of the two are known */
    Problem problem;
    Solver solver;
    int64_t passing, failing, trial; /* positions among the six-digit numbers */
    int probes;
    bool solving;
} Limits;

/* The problem must have a threshold. */
void limits_start(Limits *limits, const Problem *problem);
bool limits_run(Limits *limits, Deadline deadline);
void limits_free(Limits *limits);

#endif
