/* The risk along one setting: a resumable job that fills in its points from coarse to fine. */
#ifndef SAFEMAP_ANALYSIS_SWEEP_H
#define SAFEMAP_ANALYSIS_SWEEP_H

#include "safemap/solver/solver.h"

typedef enum { OVER_DELTA, OVER_BETA, OVER_HORIZON, OVER_SAMPLES, SWEEP_AXES } SweepAxis;
typedef enum { MEASURE_WORST, MEASURE_START, MEASURE_CELL, MEASURES } Measure;

extern const char *const SWEEP_AXIS_NAMES[];

typedef struct {
    SweepAxis axis;
    double from, to; /* for samples, a factor on every count */
    int points;
    unsigned bounds; /* one bit each */
    Cell cell;
} SweepPlan;

_Static_assert(BOUNDS < 32, "a plan has a bit for each bound");

typedef struct {
    double x;
    double risk[BOUNDS][MEASURES]; /* NAN until known, or where there is none */
} SweepPoint;

/* A zeroed sweep is idle. */
typedef struct {
    SweepPlan plan;
    ARRAY(SweepPoint) points;
    const System *system;
    Problem base;
    Ints order;
    size_t finished; /* of order.count × BOUNDS tasks */
    bool solving, failed;
    double gap; /* the widest of any point, as in Risks */
    Error error;
    Timetable timetable;
    Solver solvers[BOUNDS];
    bool warm[BOUNDS];
} Sweep;

/* The one that the verdict holds against the threshold. */
Measure sweep_judged_measure(const Settings *settings);
/* A range that suits the problem, for its own bound. */
SweepPlan sweep_plan(const Problem *problem, SweepAxis axis);
/* β and the samples are spaced by equal ratios, the others by equal differences. */
bool sweep_is_logarithmic(SweepAxis axis);
int sweep_longest_horizon(const Problem *problem);
double sweep_present_value(const Problem *problem, SweepAxis axis);
bool sweep_check(const SweepPlan *plan, const Problem *problem, Error *error);
void sweep_start(Sweep *sweep, const System *system, const Problem *problem, SweepPlan plan);
/* A bit for each bound, less those that would only give way to another. */
unsigned sweep_all_bounds(const Problem *problem);
bool sweep_run(Sweep *sweep, Deadline deadline);
void sweep_free(Sweep *sweep);

#endif
