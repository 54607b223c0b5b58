/* The samples of each episode, in their order. A tally forgets that order, and a replay needs it.
 */
#ifndef SAFEMAP_LOGS_TRAILS_H
#define SAFEMAP_LOGS_TRAILS_H

#include "safemap/logs/tally.h"

/* In place of a sample: some steps were lost here. */
enum { TRAIL_GAP = -1 };

/* One episode, or `copies` alike. */
typedef struct {
    uint64_t hash; /* of its name and ordinal */
    int64_t copies;
    uint32_t first, length; /* within the samples */
    int first_state;        /* or UNKNOWN */
} Trail;

/* Why some episode's order is not known. */
typedef enum { ORDER_KNOWN, ORDER_UNEVEN_COUNTS, ORDER_UNCHAINED } OrderFault;

/* The transitions into one state after which the next row began elsewhere. */
typedef struct {
    int64_t count;
    int file;
    long line; /* of the first */
} Breaks;

/* Zeroed, it is empty. */
typedef struct {
    ARRAY(Trail) list;
    Ints samples; /* each the position of its event in the tally, or TRAIL_GAP */
    OrderFault fault;
    int fault_file;
    long fault_line;
    ARRAY(Breaks) breaks; /* by state, as a fresh start after a terminal one is no fault */
    int64_t allowed_breaks;

    bool open; /* the last trail is being written, */
    bool lost; /* a step was lost since its latest sample, */
    int step;  /* and this is the step that should come next, or UNKNOWN */
} Trails;

void trails_begin(Trails *trails, uint64_t hash, int64_t copies, int first_state);
/* `position` is the event's in the tally, and `samples` counts all copies. Events that are no
   samples show where steps were lost. Without an open trail it does nothing. */
void trails_add(Trails *trails, Event event, size_t position, int64_t samples);
void trails_end(Trails *trails);
/* Keeps the first fault. */
void trails_blame(Trails *trails, OrderFault fault, int file, long line);
void trails_note_break(Trails *trails, int state, int file, long line);
/* Episodes are lined up by a rank that their hash gives. This is the rank of a copy, given that of
   the copy before it, or 0. A trail's copies come in rising order, and fall as if each had a hash
   of its own. */
double trail_rank(const Trail *trail, int64_t copy, double before);
void trails_copy(Trails *copy, const Trails *trails);
void trails_free(Trails *trails);

#endif
