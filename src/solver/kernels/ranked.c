/* The kernel where the limits are no ball: `tight`, `any-policy` and intervals. It needs the
   successors in order of risk, so each row keeps the order of the last step, which is nearly
   right, and each entry keeps its limit for as long as the same weight lies above it. */
#include "safemap/solver/kernel.h"
#include "safemap/solver/kl.h"

#include <assert.h>
#include <math.h>

typedef struct {
    int slot, part;
    double low, high;
    double above; /* its part's weight down to this entry, when `limit` was found */
    double limit;
} RankedEntry;

typedef struct {
    double weight, total;
    double divergence; /* for counts */
    double floor;      /* the limit on the empty set */
    bool interval;
} RankedPart;

typedef struct {
    int length, part_count;
    double floor; /* Σ π·u of the empty set, actions without data included */
} RankedRow;

/* A zeroed set is empty. */
typedef struct {
    ARRAY(RankedRow) rows;
    ARRAY(RankedPart) parts;
    ARRAY(RankedEntry) entries;
    ARRAY(uint32_t) order; /* of each row's entries, riskiest first */
    bool counts;
} RankedRows;

/* Working memory, for one thread. */
typedef struct {
    Doubles numbers;
    ARRAY(uint32_t) positions;
    ARRAY(RankedItem) ranked;
} RankedScratch;

static void add_row(void *state, const Problem *problem, const Part *parts, size_t count,
                    void *scratch) {
    RankedRows *rows = state;
    (void)scratch;
    RankedRow ranked = {0};
    rows->counts = problem_from_logs(problem);
    assert(!rows->counts || problem->sampling.bound->divergence);
    for (const Part *part = parts; part < parts + count; part++) {
        const SparseRow *row = part->row;
        if (!row) {
            ranked.floor += part->weight;
            continue;
        }
        RankedPart added = {.weight = part->weight, .total = row->total, .interval = row->interval};
        if (rows->counts) {
            added.divergence = sampling_divergence(&problem->sampling, row->total);
            added.floor = kl_upper(0, added.divergence);
        }
        for (int i = 0; i < row->length; i++) {
            Entry entry = row_entry(problem->rows, row, i);
            ARRAY_PUSH(rows->entries,
                       (RankedEntry){problem->model->slots[entry.target], ranked.part_count,
                                     entry.low, entry.high, -1, 0});
            ARRAY_PUSH(rows->order, (uint32_t)ranked.length++);
        }
        ARRAY_PUSH(rows->parts, added);
        ranked.floor += added.weight * added.floor;
        ranked.part_count++;
    }
    ARRAY_PUSH(rows->rows, ranked);
}

/* One row, with room to work in. */
typedef struct {
    size_t length, part_count;
    RankedEntry *entries;
    const RankedPart *parts;
    uint32_t *order, *stale;
    RankedItem *ranked;                    /* two for each entry */
    double *shares, *divergences, *limits; /* one for each entry */
    double *lows, *highs;                  /* one for each part */
} View;

static void sort_row(const View *view, const double *next) {
    for (size_t i = 0; i < view->length; i++)
        view->ranked[i] = (RankedItem){next[view->entries[view->order[i]].slot], view->order[i]};
    ranked_sort(view->ranked, view->length, view->ranked + view->length);
    for (size_t i = 0; i < view->length; i++)
        view->order[i] = view->ranked[i].item;
}

static void limit_counts(const View *view) {
    size_t stale = 0;
    memset(view->lows, 0, view->part_count * sizeof(double));
    for (size_t i = 0; i < view->length; i++) {
        RankedEntry *entry = &view->entries[view->order[i]];
        const RankedPart *part = &view->parts[entry->part];
        double above = view->lows[entry->part] += entry->low;
        view->shares[stale] = above / part->total;
        view->divergences[stale] = part->divergence;
        view->stale[stale] = view->order[i];
        stale += above != entry->above;
        entry->above = above;
    }
    kl_upper_many(view->shares, view->divergences, view->limits, stale);
    for (size_t i = 0; i < stale; i++)
        view->entries[view->stale[i]].limit = view->limits[i];
}

static void limit_intervals(const View *view) {
    memset(view->lows, 0, view->part_count * sizeof(double));
    memset(view->highs, 0, view->part_count * sizeof(double));
    for (size_t i = 0; i < view->length; i++) {
        RankedEntry *entry = &view->entries[view->order[i]];
        const RankedPart *part = &view->parts[entry->part];
        double low = view->lows[entry->part] += entry->low,
               high = view->highs[entry->part] += entry->high;
        entry->limit = part->interval ? fmin(high, 1 - (part->total - low)) : low / part->total;
    }
}

/* ∫ min(1, level) dz, from z = 1 down. */
static double integrate(const View *view, const double *next, double level) {
    double risk = 0, z = 1, *last_limits = view->lows;
    for (size_t part = 0; part < view->part_count; part++)
        last_limits[part] = view->parts[part].floor;
    for (size_t i = 0; i < view->length && level < 1; i++) {
        const RankedEntry *entry = &view->entries[view->order[i]];
        risk += (z - next[entry->slot]) * level;
        z = next[entry->slot];
        level += view->parts[entry->part].weight * (entry->limit - last_limits[entry->part]);
        last_limits[entry->part] = entry->limit;
    }
    return fmin(1, risk + z);
}

static void make_room(View *view, RankedScratch *scratch) {
    ARRAY_RESERVE(scratch->numbers, 3 * view->length + 2 * view->part_count);
    ARRAY_RESERVE(scratch->positions, view->length);
    ARRAY_RESERVE(scratch->ranked, 2 * view->length);
    view->stale = scratch->positions.items;
    view->ranked = scratch->ranked.items;
    view->shares = scratch->numbers.items;
    view->divergences = view->shares + view->length;
    view->limits = view->divergences + view->length;
    view->lows = view->limits + view->length;
    view->highs = view->lows + view->part_count;
}

static void back_up(void *state, const NextColumn *next, double *results, void *scratch) {
    RankedRows *rows = state;
    double delta = next->problem->settings.delta;
    View view = {
        .entries = rows->entries.items, .parts = rows->parts.items, .order = rows->order.items};
    ARRAY_EACH (row, rows->rows) {
        double *result = results++;
        *result = 1;
        if (!row->length)
            continue;
        view.length = (size_t)row->length;
        view.part_count = (size_t)row->part_count;
        if (delta + row->floor < 1) {
            make_room(&view, scratch);
            sort_row(&view, next->values);
            if (rows->counts)
                limit_counts(&view);
            else
                limit_intervals(&view);
            *result = integrate(&view, next->values, delta + row->floor);
        }
        view.entries += view.length;
        view.order += view.length;
        view.parts += view.part_count;
    }
}

static size_t count_bytes(const void *state) {
    const RankedRows *rows = state;
    return ARRAY_BYTES(rows->parts) + ARRAY_BYTES(rows->entries) + ARRAY_BYTES(rows->order);
}

static void free_rows(void *state) {
    RankedRows *rows = state;
    ARRAY_FREE(rows->rows);
    ARRAY_FREE(rows->parts);
    ARRAY_FREE(rows->entries);
    ARRAY_FREE(rows->order);
}

static void free_scratch(void *state) {
    RankedScratch *scratch = state;
    ARRAY_FREE(scratch->numbers);
    ARRAY_FREE(scratch->positions);
    ARRAY_FREE(scratch->ranked);
}

const Kernel RANKED_KERNEL = {
    .rows_size = sizeof(RankedRows),
    .scratch_size = sizeof(RankedScratch),
    .add = add_row,
    .back_up = back_up,
    .bytes = count_bytes,
    .free_rows = free_rows,
    .free_scratch = free_scratch,
};
