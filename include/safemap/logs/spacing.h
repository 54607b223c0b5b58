/* How much time lies between the rows of an episode. */
#ifndef SAFEMAP_LOGS_SPACING_H
#define SAFEMAP_LOGS_SPACING_H

#include "safemap/base/key_index.h"
#include "safemap/table/moment.h"

typedef struct {
    double gap; /* the first of those that agree in about three digits */
    int64_t count;
} GapCount;

/* A zeroed spacing has no gaps. */
typedef struct {
    KeyIndex index;
    ARRAY(GapCount) gaps;
    double latest_gap; /* that was added, and its place among those */
    size_t latest_at;
    int64_t count;
    double least, most;
    bool in_seconds, in_numbers; /* both, if logs of the two kinds were mixed */
} Spacing;

void spacing_add(Spacing *spacing, double gap, MomentKind kind);
/* Of the gaps that are at least `least`; NAN if there are none. */
double spacing_median(const Spacing *spacing, double least);
/* Whether it has gaps, all of one kind. */
bool spacing_is_known(const Spacing *spacing);
Digits spacing_text(const Spacing *spacing, double gap);
void spacing_merge(Spacing *spacing, const Spacing *more);
void spacing_free(Spacing *spacing);

#endif
