/* Which episodes a hold-out hides, and which lines of the logs may still be shown. */
#ifndef SAFEMAP_LOGS_HIDING_H
#define SAFEMAP_LOGS_HIDING_H

#include "safemap/logs/tally.h"

/* A bit for each line of a file. */
typedef ARRAY(uint64_t) LineSet;

static inline bool line_set_has(const LineSet *lines, long line) {
    return (size_t)line / 64 < lines->count && lines->items[line / 64] >> line % 64 & 1;
}

void line_set_add(LineSet *lines, long line);
bool line_sets_meet(const LineSet *a, const LineSet *b);

/* An event that waits until the length of its episode is known. */
typedef struct {
    Event event;
    Amount amount;
    int file;
    long line;
} HeldEvent;

/* How the copies of one episode are divided. Outside an episode both are 0. */
typedef struct {
    int64_t shown, hidden;
} Copies;

/* Zeroed, it hides nothing. */
typedef struct {
    Copies episodes; /* all so far */
    Copies open;     /* the one that is being added */
    Copies latest;   /* the one that was added last */
    bool cuts_end;   /* the logs are one episode, and its end is hidden */
    ARRAY(HeldEvent) held;
} Hiding;

/* Hides each copy with the chance `share`. The hash must not depend on what happened. */
Copies hiding_divide(uint64_t hash, int64_t copies, double share);
/* How many of an event's samples, which count all copies, are hidden. */
int64_t hiding_samples(Copies divided, int64_t samples);

#endif
