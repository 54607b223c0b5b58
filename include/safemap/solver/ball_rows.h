/* The fast step over a ball. With θ = 1 − λ the paper's dual is

       (1 − θ)·r + Σ p(y) · max(v(y), θ),   least where   p(v < θ) ≤ r < p(v ≤ θ).

   θ is the value of one successor, the pivot, which seldom changes from one step or one δ to the
   next. So each row keeps its pivot, and one pass both sums the dual and checks it. */
#ifndef SAFEMAP_SOLVER_BALL_ROWS_H
#define SAFEMAP_SOLVER_BALL_ROWS_H

#include "safemap/solver/problem.h"

enum { BALL_LANES = 4 }; /* rows are padded to a multiple of this */

typedef struct {
    int length;
    int pivot;     /* a slot */
    double margin; /* the radius less δ */
} BallRow;

/* Mixed rows, one after another. A zeroed set is empty. */
typedef struct {
    ARRAY(BallRow) rows;
    Ints slots;
    Doubles masses;
} BallRows;

/* Adds the mixture of the parts. `positions` has a zero for every slot, and is left so. */
void ball_rows_add(BallRows *rows, const Problem *problem, const Part *parts, size_t count,
                   int *positions);
/* Writes each row's risk. The result depends neither on the pivots kept nor on the processor. */
void ball_rows_step(BallRows *rows, const double *next, double delta, double *risks);
void ball_rows_free(BallRows *rows);

/* For tests: keeps to the instructions that every processor has. */
void ball_rows_use_portable(bool portable);

#endif
