#include "safemap/solver/ranking.h"

#include <string.h>

static void merge_sort(RankedItem *ranked, size_t count, RankedItem *spare) {
    if (count < 2)
        return;
    size_t half = count / 2, left = 0, right = half;
    merge_sort(ranked, half, spare);
    merge_sort(ranked + half, count - half, spare);
    memcpy(spare, ranked, half * sizeof *ranked);
    for (size_t out = 0; left < half; out++) {
        bool take_right = right < count && ranked_precedes(ranked[right], spare[left]);
        ranked[out] = *(take_right ? &ranked[right] : &spare[left]);
        right += take_right;
        left += !take_right;
    }
}

/* An insertion sort, which gives way to a merge sort if the old order proves to be of no use. */
void ranked_sort(RankedItem *ranked, size_t count, RankedItem *spare) {
    enum { MOVES_AN_ITEM = 24 };
    size_t moves = 0;
    for (size_t i = 1; i < count; i++) {
        RankedItem moving = ranked[i];
        size_t at = i;
        for (; at && ranked_precedes(moving, ranked[at - 1]); at--)
            ranked[at] = ranked[at - 1];
        ranked[at] = moving;
        moves += i - at;
        if (moves > MOVES_AN_ITEM * count) {
            merge_sort(ranked, count, spare);
            return;
        }
    }
}

void ranking_update(Ranking *ranking, const double *values, size_t count) {
    if (ranking->slots.count != count) {
        ranking->slots.count = 0;
        for (uint32_t slot = 0; slot < count; slot++)
            ARRAY_PUSH(ranking->slots, (RankedItem){.item = slot});
    }
    ARRAY_EACH (slot, ranking->slots)
        slot->value = values[slot->item];
    ARRAY_RESERVE(ranking->spare, count);
    ranked_sort(ranking->slots.items, count, ranking->spare.items);
}

void ranking_free(Ranking *ranking) {
    ARRAY_FREE(ranking->slots);
    ARRAY_FREE(ranking->spare);
}
