/* The risks without a horizon: limits that are proved to lie on the safe side of the step's least
   fixed point, or with `at_horizon: unsafe` its greatest. The solver turns to this by itself. */
#ifndef SAFEMAP_SOLVER_UNBOUNDED_H
#define SAFEMAP_SOLVER_UNBOUNDED_H

#include "safemap/base/clock.h"
#include "safemap/solver/risks.h"

typedef struct Unbounded Unbounded;

/* The problem is read during calls of unbounded_run, and never between them. */
Unbounded *unbounded_new(const Problem *problem);
/* True once it has filled the risks, which must have been reset. The work is limited, and if it
   runs out the risks have a gap. */
bool unbounded_run(Unbounded *unbounded, Risks *risks, Deadline deadline);
/* The share of the limit on work that has been spent. */
double unbounded_progress(const Unbounded *unbounded);
/* Also while it is running. Takes NULL. */
void unbounded_free(Unbounded *unbounded);

#endif
