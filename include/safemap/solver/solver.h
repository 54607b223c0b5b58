/* The backward recursion as a resumable job. It does no I/O. */
#ifndef SAFEMAP_SOLVER_SOLVER_H
#define SAFEMAP_SOLVER_SOLVER_H

#include "safemap/base/clock.h"
#include "safemap/solver/block.h"
#include "safemap/solver/replay.h"

/* The blocks for a stretch of steps over which no row changes. */
typedef struct {
    Block *blocks;
    int count;
    size_t bytes; /* counted once all are built */
} Phase;

/* A zeroed solver is idle. */
typedef struct {
    Problem problem;
    Risks risks;
    Risks backed; /* under a bound that replays, the backups fill this, and the runs then `risks` */
    Replay *replay;
    bool sharpened;
    const Cell *only;     /* NULL, or the one cell or REPLAYED_START whose risk is wanted */
    ARRAY(Phase) phases;  /* by first step */
    ARRAY(Phase) retired; /* freed a little at a time, so that no edit waits for it */
    size_t kept_bytes;
    ARRAY(BlockScratch) scratch;
    int block_cells, block_count;
    const Kernel *kernel;
    bool worth_threads;
    Ranking ranking;  /* of the step after the one being solved; if the kernel needs it */
    Doubles mirrored; /* 1 − the risks of that step, in the best case */
    struct Unbounded *unbounded; /* does all the work if there is no horizon */
    int next_block;              /* within the step being solved */
    int batch, most_batch;       /* blocks between looks at the clock */
    double worst;
} Solver;

/* Starts on a problem. With `same_rows`, it differs from the last only in δ, the threshold or
   how the horizon counts. */
void solver_start(Solver *solver, const Problem *problem, bool same_rows);
/* The problem differs from the last only in the policy up to that step; later steps are kept. */
void solver_revise(Solver *solver, const Problem *problem, int last_step);
/* True when the risks are final. Under a replay they are current before that, and get sharper. */
bool solver_run(Solver *solver, Deadline deadline);
/* How much of the work is done, from 0 to 1. */
double solver_progress(const Solver *solver);
/* These states are on the screen, so their runs are made first. */
void solver_prefer(Solver *solver, const int *slots, int count);
/* False unless the cell has been replayed. */
bool solver_replay_account(const Solver *solver, Cell cell, ReplayAccount *account);
void solver_free(Solver *solver);

#endif
