/* Makes the runs of one cell from the logged samples, and records how they ended. */
#ifndef SAFEMAP_SOLVER_REPLAY_RUNS_H
#define SAFEMAP_SOLVER_REPLAY_RUNS_H

#include "safemap/base/random.h"
#include "safemap/solver/replay.h"

/* A limit is taken after each of these numbers of runs, and they share β. */
enum { CHECKPOINTS = 96 };

const int *replay_checkpoints(void);

typedef enum { RUN_STRANDED, RUN_FAILED, RUN_REACHED_GOAL, RUN_LIVING } RunEnd;

/* Runs that ended alike, between two checkpoints. */
typedef struct {
    uint64_t runs : 26;
    uint64_t steps : 28; /* of all together */
    uint64_t checkpoint : 8, end : 2;
} Bundle;

/* What the runs from one cell came to. Neither δ, β nor the case enters it. */
typedef struct {
    Bundle *bundles;
    int bundle_count;
    int runs, stranded;
    Shortage shortages[MOST_SHORTAGES];
} RunRecord;

typedef struct {
    Cell origin;    /* or REPLAYED_START */
    int most_steps; /* of a run */
    /* Each bundle then has runs of one length, and they come in the order in which a growing
       horizon meets their ends. */
    bool keeps_lengths;
} RunPlan;

/* One action that a policy may take in a cell. */
typedef struct {
    int action;
    int first, end; /* its samples, within the order's positions */
} Offer;

/* Counts by key. */
typedef struct {
    KeyIndex index;
    Ints runs, steps;
} RunCounts;

/* One thread's working memory. Zeroed, it is idle. */
typedef struct {
    const Problem *problem;
    RunPlan plan;
    int runs, checkpoint;
    int stillborn; /* runs since the last checkpoint that found no first sample */
    RunCounts ends, shortages;
    uint64_t *taken, *full; /* a bit for each sample, and one for each word of those */
    Ints touched;           /* the words of `taken` that are not 0 */
    Ints phases;            /* the first step of each step's */
    KeyIndex menus;         /* by slot and phase */
    Ints menu_ends;
    ARRAY(Offer) offers;
    Doubles offers_up_to; /* each one's weight and those before it in its menu */
    Doubles start_up_to;
    Parts parts;
} Runner;

/* All that a runner is begun on must be one question, until it is freed. */
void runner_begin(Runner *runner, const Problem *problem, RunPlan plan);
/* True once the data has run out; it then fills the record. */
bool runner_run(Runner *runner, RunRecord *record, Deadline deadline);
void runner_free(Runner *runner);

static inline int bundle_length(Bundle bundle) {
    return (int)(bundle.steps / bundle.runs);
}

#endif
