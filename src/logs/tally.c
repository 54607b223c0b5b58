#include "safemap/logs/tally.h"

void tally_merge(Tally *tally, const Tally *more) {
    for (size_t i = 0; i < more->amounts.count; i++)
        tally_add(tally, tally_event(more, i), more->amounts.items[i]);
    tally->overflowed = tally->overflowed || more->overflowed;
}

void tally_clear(Tally *tally) {
    key_index_clear(&tally->index);
    tally->amounts.count = 0;

    tally->overflowed = false;
}

void tally_free(Tally *tally) {
    key_index_free(&tally->index);
    ARRAY_FREE(tally->amounts);
    *tally = (Tally){0};
}
