/* How often each distinct thing happened in the logs. Names are the logs' own ids. */
#ifndef SAFEMAP_LOGS_TALLY_H
#define SAFEMAP_LOGS_TALLY_H

#include "safemap/base/key_index.h"
#include "safemap/base/max_sizes.h"

enum { UNKNOWN = -1 }; /* as a step, state or action */

/* What stands in place of the successor when a row gives no sample. */
typedef enum {
    NO_SAMPLE_INCOMPLETE = -1,
    NO_SAMPLE_BAD = -2,
    NO_SAMPLE_EPISODE_END = -3,
    NO_SAMPLE_CUT_OFF = -4, /* the row is sound, but the one that should follow is not there */
    NO_SAMPLE_TRAILING =
        -5, /* a row without a state at an episode's end; `state` is the last one known */
    NO_SAMPLE_FILTERED = -6,
    NO_SAMPLE_REPEAT = -7, /* of an identical row, under `distinct` */
    NO_SAMPLE_RESET = -8,
} NoSample;

typedef struct {
    int step, state, action, next;
} Event;

typedef struct {
    int64_t samples, rows;
} Amount;

/* A zeroed tally is empty. */
typedef struct {
    KeyIndex index;
    ARRAY(Amount) amounts;
    bool overflowed;      /* some count passed MAX_COUNT, or the events MAX_ENTRIES */
    _Atomic int *sharers; /* how many tallies have these keys and amounts; NULL if only this one */
} Tally;

/* Makes `copy` a copy that takes no memory until one of the two changes. They may then be used, and
   freed, on different threads. */
void tally_share(Tally *copy, Tally *tally);
void tally_stop_sharing(Tally *tally);

static inline Key event_key(Event event) {
    return (Key){{event.step, event.state, event.action, event.next}};
}

/* Whether it has outgrown a processor's caches, so that events are best announced. */
static inline bool tally_is_large(const Tally *tally) {
    return tally->amounts.count > 1 << 16;
}

/* Announces an event that will soon be added. */
__attribute__((always_inline)) static inline void tally_expect(const Tally *tally, Event event) {
    key_index_expect(&tally->index, event_key(event));
}

/* Returns the event's position. */
static inline size_t tally_add(Tally *tally, Event event, Amount amount) {
    if (tally->amounts.count >= MAX_ENTRIES) {
        tally->overflowed = true;
        return 0;
    }
    if (tally->sharers)
        tally_stop_sharing(tally);
    size_t at = key_index_add(&tally->index, event_key(event));
    if (at == tally->amounts.count)
        LARGE_PUSH(tally->amounts, (Amount){0, 0});
    Amount *total = &tally->amounts.items[at];
    if (total->samples + amount.samples > MAX_COUNT)
        tally->overflowed = true;
    else
        *total = (Amount){total->samples + amount.samples, total->rows + amount.rows};
    return at;
}

static inline Event tally_event(const Tally *tally, size_t at) {
    const int *part = tally->index.keys.items[at].part;
    return (Event){part[0], part[1], part[2], part[3]};
}

void tally_merge(Tally *tally, const Tally *more);
/* Takes samples away, down to none. */
void tally_subtract(Tally *tally, const Tally *less);
/* Frees what only adding needs. It is made again if more is added. */
void tally_shrink(Tally *tally);
void tally_clear(Tally *tally);
void tally_free(Tally *tally);

#endif
