/* The backward recursion as a resumable job. It does no I/O. */
#ifndef SAFEMAP_SOLVER_SOLVER_H
#define SAFEMAP_SOLVER_SOLVER_H

#include "safemap/solver/replay.h"
#include "safemap/solver/stepper.h"

/* A zeroed solver is idle. */
typedef struct {
    Problem problem;
    Risks risks;
    Risks backed; /* under a bound that replays, the backups fill this, and the runs then `risks` */
    Replay *replay;
    bool sharpened;
    Phases phases;
    Stepper stepper;
    struct Unbounded *unbounded; /* does all the work if there is no horizon */
    /* The caller may set these before a start. */
    const Cell *only; /* NULL, or the one cell or REPLAYED_START whose risk is wanted */
    Keeping keeping;  /* a replay, and a problem without a horizon, keep every step regardless */
    bool drops_rows;  /* once they have served, as no start with the same rows will follow */
} Solver;

/* Starts on a problem. With `same_rows`, it differs from the last only in δ, the threshold or
   how the horizon counts. */
void solver_start(Solver *solver, const Problem *problem, bool same_rows);
/* The problem differs from the last only in the policy up to that step; later steps are kept.
   The solver must be keeping every step. */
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
