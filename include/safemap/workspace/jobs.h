/* The analyses that follow a solve. Each runs only while someone wants it, and starts again when
   the question changes. */
#ifndef SAFEMAP_WORKSPACE_JOBS_H
#define SAFEMAP_WORKSPACE_JOBS_H

#include "safemap/analysis/advice.h"
#include "safemap/analysis/break_even.h"
#include "safemap/analysis/coverage.h"
#include "safemap/analysis/growth.h"
#include "safemap/analysis/path.h"
#include "safemap/analysis/refutation.h"
#include "safemap/analysis/scarcity.h"
#include "safemap/analysis/split.h"
#include "safemap/analysis/sweep.h"

/* In order of urgency. */
typedef enum {
    JOB_SPLIT,
    JOB_REFUTATION,
    JOB_ENDS,
    JOB_PATH,
    JOB_GROWTH, /* only without a horizon */
    JOB_SWEEP,
    JOB_ADVICE,
    JOB_SCARCITY,
    JOB_COVERAGE,
    JOB_BREAK_EVEN,
    JOBS
} Job;

typedef struct {
    SimulationPlan plan;
    Dynamics dynamics;
    int trials;
} CoveragePlan;

enum { USUAL_COVERAGE_SAMPLES = 100000, USUAL_COVERAGE_EPISODES = 1000 };

/* A plan that takes a few seconds at most: samples for a small model, episodes for a large one. */
CoveragePlan jobs_usual_coverage(const Problem *problem);

/* A zeroed set is idle. */
typedef struct {
    unsigned wanted, started, finished; /* one bit for each Job */
    Cell cell;                          /* that JOB_ENDS and JOB_PATH start from */
    SweepPlan sweep_plan;
    CoveragePlan coverage_plan;
    Split split;
    Refutation refutation;
    Flow ends;
    Path path;
    Growth growth;
    Sweep sweep;
    Advice advice;
    Scarcity scarcity;
    Coverage coverage;
    Timetable coverage_timetable;
    bool coverage_refused;
    Error coverage_error;
    BreakEven break_even;
} Jobs;

/* Asks for a job, and says whether its result is ready. */
bool jobs_want(Jobs *jobs, Job job);
bool jobs_done(const Jobs *jobs, Job job);
bool jobs_started(const Jobs *jobs, Job job);
/* These restart only the jobs whose aim they change. */
void jobs_aim_at(Jobs *jobs, Cell cell);
void jobs_plan_sweep(Jobs *jobs, SweepPlan plan);
void jobs_plan_coverage(Jobs *jobs, CoveragePlan plan);
/* Starts the sweep if need be, so that its points are there before any is solved. */
void jobs_lay_out_sweep(Jobs *jobs, const System *system, const Problem *problem);
/* Drops the work of every job that the change outdates; `setting` may be -1 for any other change.
 */
void jobs_outdate(Jobs *jobs, int setting);
bool jobs_pending(const Jobs *jobs);
/* The risks must be solved. True when nothing wanted is left. */
bool jobs_run(Jobs *jobs, const System *system, const Problem *problem, const Risks *risks,
              Deadline deadline);
void jobs_free(Jobs *jobs);

#endif
