/* All the episodes' used samples in one line: the episodes in the order of their hash, as a file
   may be sorted by outcome, and each in its own order. */
#ifndef SAFEMAP_LOGS_TIMELINE_H
#define SAFEMAP_LOGS_TIMELINE_H

#include "safemap/logs/counts.h"
#include "safemap/logs/trails.h"

/* In place of a hop's slot. */
enum {
    HOP_OPENS = -1, /* an episode begins; `next` is its first state's slot, or UNKNOWN */
    HOP_GAP = -2,   /* steps were lost here, or the episode went on from a terminal state */
};

/* What a sample says, in the model's terms. The step is UNKNOWN unless steps were kept. */
typedef struct {
    int step, slot, action, next; /* the last is a slot too */
} Hop;

/* Zeroed, it is empty. */
struct Timeline {
    ARRAY(Hop) hops; /* the distinct ones */
    Ints line;       /* positions in `hops` */
    int64_t episodes, samples;
    bool cut; /* at MAX_ORDERED_SAMPLES; the rest are only counted */
};

/* It stays empty if the trails have a fault, which this may be the first to find. */
void timeline_build(Timeline *timeline, Trails *trails, const Tally *tally, const Model *model,
                    Translation ids);
/* Tells the counts, which are of the same samples or more, where each row's lie on the line. */
void timeline_index(const Timeline *timeline, Counts *counts, const Model *model);
void timeline_free(Timeline *timeline);

static inline Hop timeline_at(const Timeline *timeline, size_t position) {
    return timeline->hops.items[timeline->line.items[position]];
}

#endif
