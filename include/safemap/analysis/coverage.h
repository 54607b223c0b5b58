/* How often each bound falls below the model's risk, over simulated logs: a resumable job.
   The truth is the model's risk at δ less the logs' drift, which is what the claims cover. */
#ifndef SAFEMAP_ANALYSIS_COVERAGE_H
#define SAFEMAP_ANALYSIS_COVERAGE_H

#include "safemap/analysis/simulation.h"
#include "safemap/solver/solver.h"

typedef struct {
    int failures;  /* trials in which some cell, or under a replay the judged risk, was too low */
    double margin; /* summed over the trials: the judged risk less the true one */
} BoundRecord;

/* A zeroed job is idle. */
typedef struct {
    BoundRecord records[BOUNDS];
    int trials, finished;
    double true_risk; /* the judged one */
    SimulationPlan plan;
    Dynamics dynamics;
    Problem problem;
    Solver truth, solver;
    Simulation simulation;
    Tally tally;
    Counts counts;
    /* A bound that replays gets a log of its own, drawn episode by episode. */
    bool in_order;
    int64_t episode; /* that is being drawn */
    Trails trails;
    Timeline timeline;
    enum { COVERAGE_BETWEEN, COVERAGE_DRAWING, COVERAGE_SOLVING } stage;
    Bound bound;
} Coverage;

bool coverage_check(const Problem *problem, const SimulationPlan *plan, Error *error);
/* For source model. `dynamics` says whether the simulated steps are pooled. */
void coverage_start(Coverage *coverage, const Problem *problem, SimulationPlan plan,
                    Dynamics dynamics, int trials);
/* Whether its logs can be replayed; if not, such a bound gives way to another. */
bool coverage_replays(const Coverage *coverage);
bool coverage_run(Coverage *coverage, Deadline deadline);
void coverage_free(Coverage *coverage);

#endif
