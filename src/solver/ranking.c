#include "safemap/solver/ranking.h"

static int order_slots(const void *a, const void *b) {
    const RankedSlot *left = a, *right = b;
    return left->value != right->value ? COMPARE(right->value, left->value)
                                       : COMPARE(left->slot, right->slot);
}

void ranking_update(Ranking *ranking, const double *values, int count) {
    ranking->slots.count = ranking->ranks.count = 0;
    for (int slot = 0; slot < count; slot++) {
        ARRAY_PUSH(ranking->slots, (RankedSlot){values[slot], slot});
        ARRAY_PUSH(ranking->ranks, 0);
    }
    ARRAY_SORT(ranking->slots, order_slots);
    for (int rank = 0; rank < count; rank++)
        ranking->ranks.items[ranking->slots.items[rank].slot] = rank;
}

void ranking_free(Ranking *ranking) {
    ARRAY_FREE(ranking->slots);
    ARRAY_FREE(ranking->ranks);
}
