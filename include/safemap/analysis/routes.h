/* Where each state's one row leads, as slots and probabilities side by side. A flow comes back to a
   state at step after step, and this spares it the search for the row. */
#ifndef SAFEMAP_ANALYSIS_ROUTES_H
#define SAFEMAP_ANALYSIS_ROUTES_H

#include "safemap/analysis/masses.h"
#include "safemap/solver/problem.h"

typedef struct {
    int first, length; /* the length is 0 until the route is known */
} Route;

/* A zeroed set has no slots. */
typedef struct {
    int living;
    Route *by_slot;
    Ints known; /* the slots that have one */
    Ints targets;
    Doubles chances;
} Routes;

/* Leaves room for that many states, and no routes. */
void routes_clear(Routes *routes, int living);
void routes_add(Routes *routes, int slot, const Problem *problem, const SparseRow *row);
void routes_free(Routes *routes);

static inline void routes_follow(const Routes *routes, Route route, double mass, Masses *next) {
    const int *targets = routes->targets.items + route.first;
    const double *chances = routes->chances.items + route.first;
    for (int i = 0; i < route.length; i++)
        masses_add(next, targets[i], mass * chances[i]);
}

#endif
