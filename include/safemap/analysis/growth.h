/* How the risk grows towards that without a horizon, as the horizon doubles: a resumable job. */
#ifndef SAFEMAP_ANALYSIS_GROWTH_H
#define SAFEMAP_ANALYSIS_GROWTH_H

#include "safemap/solver/solver.h"

/* A zeroed job is idle. */
typedef struct {
    Solver solver;
    int points; /* the horizons are 1, 2, 4 and so on */
} Growth;

/* For a problem without a horizon. */
void growth_start(Growth *growth, const Problem *problem);
bool growth_run(Growth *growth, Deadline deadline);
/* Once it has run: the state's risk within 2^point steps. */
double growth_at(const Growth *growth, int slot, int point);
void growth_free(Growth *growth);

#endif
