/* Sparse rows: distributions over states or actions, or counts of successors. */
#ifndef SAFEMAP_MODEL_ROWS_H
#define SAFEMAP_MODEL_ROWS_H

#include "safemap/base/memory.h"

typedef struct {
    size_t first;
    int length;
    bool interval; /* `weight` holds lower limits, and `upper` the upper ones */
    double total;  /* of the weights: N for counts */
    double slack;  /* what the upper limits add to that */
} SparseRow;

/* A zeroed store is empty. */
typedef struct {
    ARRAY(SparseRow) rows;
    Ints targets;
    Doubles weights;
    Doubles uppers; /* reaches as far as the last interval row */
} SparseRows;

typedef struct {
    int target;
    double low, high; /* equal unless it is an interval */
} Entry;

typedef ARRAY(Entry) Entries;

/* Sorts by target, adds up the shares of each, and drops those that are zero. */
void entries_merge(Entries *entries);

/* Returns the new row's number. */
int row_store_add(SparseRows *store, const Entries *entries);
void row_store_copy(SparseRows *copy, const SparseRows *store);

void row_store_free(SparseRows *store);

static inline Entry row_entry(const SparseRows *store, const SparseRow *row, int at) {
    size_t entry = row->first + (size_t)at;
    double low = store->weights.items[entry];
    return (Entry){store->targets.items[entry], low,
                   row->interval ? store->uppers.items[entry] : low};
}

/* Zero if the row lacks the target. */
Entry row_find(const SparseRows *store, const SparseRow *row, int target);
/* An entry's mass when the row is taken as one distribution: its frequency, or the same point of
   every interval. */
static inline double row_central_mass(const SparseRow *row, double low, double high) {
    return row->slack > 0 ? low + (high - low) * CLAMP((1 - row->total) / row->slack, 0, 1)
                          : low / row->total;
}

/* Replaces `law` by that distribution. */
void row_central_law(const SparseRows *store, const SparseRow *row, Entries *law);

#endif
