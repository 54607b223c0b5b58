/* The risks of the states that a run from the start can have reached by each step, whatever it
   picks on the way. In a large model they are often a tiny part of the table. */
#ifndef SAFEMAP_SOLVER_EXCERPT_H
#define SAFEMAP_SOLVER_EXCERPT_H

#include "safemap/solver/problem.h"

/* A zeroed excerpt is empty. */
typedef struct {
    Ints slots;           /* nearest first, after the two terminal ones */
    ARRAY(size_t) starts; /* of the values of each step up to the horizon, and their end */
    double *values;       /* a step has those of the first few slots */
} Excerpt;

/* False, and leaves it empty, if the runs reach too many states for it to be worth while. */
bool excerpt_plan(Excerpt *excerpt, const Problem *problem);
void excerpt_record(Excerpt *excerpt, int step, const double *column);
/* Writes back what was recorded, and leaves the rest of the column alone. */
void excerpt_restore(const Excerpt *excerpt, int step, double *column);
void excerpt_free(Excerpt *excerpt);

#endif
