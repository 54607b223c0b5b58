/* Orders things by risk, starting from their order at the last step, which is nearly right. */
#ifndef SAFEMAP_SOLVER_RANKING_H
#define SAFEMAP_SOLVER_RANKING_H

#include "safemap/base/memory.h"

typedef struct {
    double value;
    uint32_t item;
} RankedItem;

/* Riskiest first. Ties go by item, so that the result depends on nothing that came before. */
static inline bool ranked_precedes(RankedItem one, RankedItem other) {
    return (one.value > other.value) | ((one.value == other.value) & (one.item < other.item));
}

/* `spare` has room for `count`. */
void ranked_sort(RankedItem *ranked, size_t count, RankedItem *spare);

/* Of all slots. A zeroed ranking is empty. */
typedef struct {
    ARRAY(RankedItem) slots, spare;
} Ranking;

void ranking_update(Ranking *ranking, const double *values, size_t count);
void ranking_free(Ranking *ranking);

#endif
