#include "safemap/logs/tally.h"

void tally_merge(Tally *tally, const Tally *more) {
    for (size_t i = 0; i < more->amounts.count; i++)
        tally_add(tally, tally_event(more, i), more->amounts.items[i]);
    tally->overflowed = tally->overflowed || more->overflowed;
}

void tally_subtract(Tally *tally, const Tally *less) {
    for (size_t i = 0; i < less->amounts.count; i++) {
        long place = key_index_find(&tally->index, less->index.keys.items[i]);
        if (place >= 0) {
            Amount *amount = &tally->amounts.items[place];
            amount->samples -= MIN(amount->samples, less->amounts.items[i].samples);
        }
    }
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
