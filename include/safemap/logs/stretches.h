/* Remembers on which lines of a file its samples lay: exactly for the last lines, and the more
   coarsely the further back they are. What it can tell depends on the lines alone, and not on the
   order in which they were added. */
#ifndef SAFEMAP_LOGS_STRETCHES_H
#define SAFEMAP_LOGS_STRETCHES_H

#include "safemap/base/memory.h"

/* So many samples of one event of a tally. */
typedef struct {
    uint32_t position; /* in the tally */
    uint32_t offset;   /* of their line from the first of the stretch, while that is recent */
    int64_t samples;
} Mark;

typedef ARRAY(Mark) Marks;

typedef struct {
    long first_line;
    Marks marks;
    size_t folded; /* how many marks were left when those of each event were last added up */
} Stretch;

/* Set the first two, and zero the rest. */
typedef struct {
    long shortest;       /* the lines of a new stretch: a power of two */
    bool keeps_start;    /* else it forgets the lines that can never be in the file's second half */
    ARRAY(Stretch) list; /* oldest first */
    long end;            /* the line after the last stretch */
} Stretches;

/* `scratch` is working space, which any number of stretches may share. */
void stretches_add(Stretches *stretches, size_t position, int64_t samples, long line,
                   Ints *scratch);
/* The last line, up to `line`, at which the samples of a file of so many `lines` can be cut in two.
   It is further from the end than `line` by less than a third, and in a long file by at most a 32nd
   of it. */
long stretches_cut(const Stretches *stretches, long line, long lines);

typedef void (*MarkHandler)(void *context, const Mark *mark);

/* Gives the samples from line `first` to before `end`. Each is a cut, or 0, or past the file. */
void stretches_visit(const Stretches *stretches, long first, long end, MarkHandler handler,
                     void *context);
void stretches_copy(Stretches *copy, const Stretches *stretches);
void stretches_free(Stretches *stretches);

#endif
