#include "safemap/logs/tally.h"

enum { ANNOUNCED_AHEAD = 16 };

void tally_share(Tally *copy, Tally *tally) {
    if (!tally->sharers) {
        tally->sharers = NEW(_Atomic int, 1);
        *tally->sharers = 1;
    }
    ++*tally->sharers;
    *copy = *tally;
    copy->index = (KeyIndex){.keys = tally->index.keys};
}

/* Frees the keys and amounts, unless another tally still has them. */
static void let_go(const Tally *tally) {
    if (tally->sharers && --*tally->sharers > 0)
        return;
    free(tally->index.keys.items);
    free(tally->amounts.items);
    free((void *)tally->sharers);
}

void tally_stop_sharing(Tally *tally) {
    if (!tally->sharers)
        return;
    Tally shared = *tally;
    ARRAY_COPY(tally->index.keys, shared.index.keys);
    ARRAY_COPY(tally->amounts, shared.amounts);
    tally->sharers = NULL;
    let_go(&shared);
}

void tally_merge(Tally *tally, const Tally *more) {
    for (size_t i = 0; i < more->amounts.count; i++) {
        if (i + ANNOUNCED_AHEAD < more->amounts.count)
            tally_expect(tally, tally_event(more, i + ANNOUNCED_AHEAD));
        tally_add(tally, tally_event(more, i), more->amounts.items[i]);
    }
    tally->overflowed = tally->overflowed || more->overflowed;
}

void tally_subtract(Tally *tally, const Tally *less) {
    tally_stop_sharing(tally);
    if (!tally->index.slots)
        key_index_grow(&tally->index);
    for (size_t i = 0; i < less->amounts.count; i++) {
        long place = key_index_find(&tally->index, less->index.keys.items[i]);
        if (place >= 0) {
            Amount *amount = &tally->amounts.items[place];
            amount->samples -= MIN(amount->samples, less->amounts.items[i].samples);
        }
    }
}

void tally_shrink(Tally *tally) {
    key_index_drop_slots(&tally->index);
}

void tally_clear(Tally *tally) {
    key_index_clear(&tally->index);
    tally->amounts.count = 0;
    tally->overflowed = false;
}

void tally_free(Tally *tally) {
    tally_shrink(tally);
    let_go(tally);
    *tally = (Tally){0};
}
