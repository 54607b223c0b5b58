/* All the episodes' used samples in one line: the episodes in the order of their hash, as a file
   may be sorted by outcome, and each in its own order. */
#ifndef SAFEMAP_LOGS_TIMELINE_H
#define SAFEMAP_LOGS_TIMELINE_H

#include "safemap/logs/counts.h"
#include "safemap/logs/trails.h"

/* In place of a move's slot. */
enum {
    MOVE_OPENS = -1, /* an episode begins; `next` is its first state's slot, or UNKNOWN */
    MOVE_GAP = -2,   /* steps were lost here, or the episode went on from a terminal state */
};

/* What a sample says, in the model's terms. The step is UNKNOWN unless steps were kept. */
typedef struct {
    int step, slot, action, next; /* the last is a slot too */
} Move;

/* Zeroed, it is empty. */
struct Timeline {
    ARRAY(Move) moves; /* the distinct ones */
    Ints line;         /* positions in `moves` */
    int64_t episodes, samples;
    bool cut; /* at MAX_ORDERED_SAMPLES; the rest are only counted */
};

void timeline_build(Timeline *timeline, const Trails *trails, const Tally *tally,
                    const Model *model, Translation ids);
/* Tells the counts, which are of the same samples or more, where each row's lie on the line. */
void timeline_index(const Timeline *timeline, Counts *counts, const Model *model);
void timeline_free(Timeline *timeline);

static inline Move timeline_at(const Timeline *timeline, size_t position) {
    return timeline->moves.items[timeline->line.items[position]];
}

#endif
