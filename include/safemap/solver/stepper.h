/* One backup of every living state, from one column of risks to another, shared among threads and
   cut into batches. It knows nothing of the horizon, or of where the columns are kept. */
#ifndef SAFEMAP_SOLVER_STEPPER_H
#define SAFEMAP_SOLVER_STEPPER_H

#include "safemap/solver/phases.h"

typedef struct {
    const Problem *problem;
    Phase *phase;
    Span steps;          /* from the phase's first to the one being solved */
    const double *later; /* the risks of the step after that */
    double *risks;
    bool *no_data;
} ColumnWork;

/* A zeroed stepper needs a plan. */
typedef struct {
    const Kernel *kernel;
    int block_cells, block_count;
    bool worth_threads;
    int batch, most_batch; /* blocks between looks at the clock */
    ARRAY(BlockScratch) scratch;
    Ranking ranking;  /* of the later values, if the kernel needs it */
    Doubles mirrored; /* 1 − the later risks, in the best case */
    bool continues;   /* the same blocks gave the later risks, */
    Changes last;     /* and changed these */
    /* Of the column in hand, as far as it has come: */
    int next_block;
    Changes changes;
    double worst;
} Stepper;

/* Chooses the kernel and the size of the blocks. */
void stepper_plan(Stepper *stepper, const Problem *problem);
/* Gives up the column in hand. Must be called unless the next column is found from the last one,
   with the same phase and problem. */
void stepper_restart(Stepper *stepper);
/* Runs a batch of about a millisecond if `timed`, and else all. True once the column is complete.
 */
bool stepper_run(Stepper *stepper, const ColumnWork *work, bool timed);
void stepper_free(Stepper *stepper);

#endif
