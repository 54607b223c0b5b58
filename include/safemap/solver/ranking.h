/* The order of all slots by risk. Where rows are long and states few, sorting those once a step
   and dealing the entries out by rank beats sorting each row. */
#ifndef SAFEMAP_SOLVER_RANKING_H
#define SAFEMAP_SOLVER_RANKING_H

#include "safemap/base/memory.h"

enum { MOST_RANKED_SLOTS = 4096 };

typedef struct {
    double value;
    int slot;
} RankedSlot;

/* A zeroed ranking is empty. */
typedef struct {
    ARRAY(RankedSlot) slots; /* riskiest first */
    Ints ranks;              /* by slot */
} Ranking;

void ranking_update(Ranking *ranking, const double *values, int count);
void ranking_free(Ranking *ranking);

#endif
