/* Keeps the blocks that have been built, for the next δ or edit, while there is room. */
#ifndef SAFEMAP_SOLVER_PHASES_H
#define SAFEMAP_SOLVER_PHASES_H

#include "safemap/base/clock.h"
#include "safemap/solver/block.h"

/* The blocks for a stretch of steps over which no row changes. A zeroed phase has none yet. */
typedef struct {
    Block *blocks;
    int count;
    size_t bytes; /* counted once all are built */
} Phase;

/* A zeroed set is empty. */
typedef struct {
    ARRAY(Phase) by_step; /* at which each begins */
    ARRAY(Phase) retired; /* freed a little at a time, so that no edit waits for it */
    size_t kept_bytes;
} Phases;

/* The pointer holds until the next call. */
Phase *phases_at(Phases *phases, int first_step);
/* The solve has passed the phase's first step, so all its blocks are built. */
void phases_leave(Phases *phases, int first_step);
/* Gives up the phases that begin within these steps. */
void phases_retire(Phases *phases, Span steps);
/* True once all that were given up are freed. */
bool phases_free_retired(Phases *phases, Deadline deadline);
void phases_free(Phases *phases);

#endif
