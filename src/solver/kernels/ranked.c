/* The kernel where the limits are no ball: `tight`, `any-policy` and intervals. It needs the
   successors in order of risk, so each row keeps the order of the last step, which is nearly
   right, and each entry keeps its limit for as long as the same weight lies above it. A row whose
   order still holds is only summed. */
#include "safemap/base/max_sizes.h"
#include "safemap/solver/kernel.h"
#include "safemap/solver/kl.h"

#include <assert.h>
#include <math.h>

static_assert(MAX_ACTIONS <= UINT16_MAX + 1, "a part's number must fit in `parts_of`");

typedef struct {
    int slot;
    uint32_t item; /* its place in the row as that was added */
    double above;  /* its part's weight down to this entry, when `limit` was found */
    double limit;
} RankedEntry;

/* Its weights stay in the problem's store. */
typedef struct {
    const SparseRow *row;
    uint32_t first_item;
    double weight;
    double divergence; /* for counts */
    double floor;      /* the limit on the empty set */
} RankedPart;

typedef struct {
    int length, part_count;
    bool has_limits;
    double floor; /* Σ π·u of the empty set, actions without data included */
} RankedRow;

/* A zeroed set is empty. */
typedef struct {
    ARRAY(RankedRow) rows;
    ARRAY(RankedPart) parts;
    ARRAY(RankedEntry) entries; /* each row's riskiest first */
    ARRAY(uint16_t) parts_of;   /* by item */
} RankedRows;

/* One row. */
typedef struct {
    RankedRow *row;
    RankedEntry *entries;
    const RankedPart *parts;
    const uint16_t *parts_of;
    double *result;
} View;

/* Working memory, for one thread. */
typedef struct {
    RankedRows added;
    ARRAY(RankedItem) ranked;
    ARRAY(RankedEntry) by_item;
    Doubles sums;        /* two for each part of a row */
    ARRAY(View) waiting; /* rows whose kl limits are found together, */
    ARRAY(RankedEntry *) stale;
    Doubles shares, divergences, limits; /* one for each stale entry */
} RankedScratch;

static void add_part(RankedRows *rows, RankedRow *ranked, const Problem *problem, Part part) {
    RankedPart added = {part.row, (uint32_t)ranked->length, part.weight, 0, 0};
    if (problem_from_logs(problem)) {
        assert(problem->sampling.bound->divergence);
        added.divergence = sampling_divergence(&problem->sampling, part.row->total);
        added.floor = kl_upper(0, added.divergence);
    }
    for (int i = 0; i < part.row->length; i++) {
        int slot = problem->model->slots[row_entry(problem->rows, part.row, i).target];
        ARRAY_PUSH(rows->entries, (RankedEntry){slot, (uint32_t)ranked->length++, -1, 0});
        ARRAY_PUSH(rows->parts_of, (uint16_t)ranked->part_count);
    }
    ARRAY_PUSH(rows->parts, added);
    ranked->floor += added.weight * added.floor;
    ranked->part_count++;
}

static void add_row(void *state, const Problem *problem, const Part *parts, size_t count,
                    void *memory) {
    RankedScratch *scratch = memory;
    RankedRow ranked = {0};
    (void)state;
    for (const Part *part = parts; part < parts + count; part++) {
        if (part->row)
            add_part(&scratch->added, &ranked, problem, *part);
        else
            ranked.floor += part->weight;
    }
    ARRAY_PUSH(scratch->added.rows, ranked);
}

static void keep_rows(void *state, const Problem *problem, void *memory) {
    RankedRows *rows = state, *added = &((RankedScratch *)memory)->added;
    (void)problem;
    ARRAY_TAKE(rows->rows, added->rows);
    ARRAY_TAKE(rows->parts, added->parts);
    ARRAY_TAKE(rows->entries, added->entries);
    ARRAY_TAKE(rows->parts_of, added->parts_of);
}

static inline RankedItem rank_of(const RankedEntry *entry, const double *next) {
    return (RankedItem){next[entry->slot], entry->item};
}

static bool is_in_order(const View *view, const double *next) {
    bool ordered = true;
    RankedItem last = rank_of(view->entries, next);
    for (int i = 1; i < view->row->length; i++) {
        RankedItem item = rank_of(&view->entries[i], next);
        ordered &= ranked_precedes(last, item);
        last = item;
    }
    return ordered;
}

static void sort_row(const View *view, const double *next, RankedScratch *scratch) {
    size_t length = (size_t)view->row->length;
    ARRAY_RESERVE(scratch->ranked, 2 * length);
    ARRAY_RESERVE(scratch->by_item, length);
    RankedItem *ranked = scratch->ranked.items;
    for (size_t i = 0; i < length; i++) {
        ranked[i] = rank_of(&view->entries[i], next);
        scratch->by_item.items[ranked[i].item] = view->entries[i];
    }
    ranked_sort(ranked, length, ranked + length);
    for (size_t i = 0; i < length; i++)
        view->entries[i] = scratch->by_item.items[ranked[i].item];
}

static double *zero_sums(const View *view, RankedScratch *scratch) {
    size_t count = 2 * (size_t)view->row->part_count;
    ARRAY_RESERVE(scratch->sums, count);
    return memset(scratch->sums.items, 0, count * sizeof(double));
}

static inline Entry weights_of(const SparseRows *store, const RankedPart *part, uint32_t item) {
    return row_entry(store, part->row, (int)(item - part->first_item));
}

static void list_stale(const View *view, const SparseRows *store, RankedScratch *scratch) {
    size_t stale = scratch->stale.count, most = stale + (size_t)view->row->length;
    double *lows = zero_sums(view, scratch);
    ARRAY_RESERVE(scratch->stale, most);
    ARRAY_RESERVE(scratch->shares, most);
    ARRAY_RESERVE(scratch->divergences, most);
    for (RankedEntry *entry = view->entries; entry < view->entries + view->row->length; entry++) {
        size_t number = view->parts_of[entry->item];
        const RankedPart *part = &view->parts[number];
        double above = lows[number] += weights_of(store, part, entry->item).low;
        scratch->shares.items[stale] = above / part->row->total;
        scratch->divergences.items[stale] = part->divergence;
        scratch->stale.items[stale] = entry;
        stale += above != entry->above;
        entry->above = above;
    }
    scratch->stale.count = stale;
}

static void limit_stale(RankedScratch *scratch) {
    ARRAY_RESERVE(scratch->limits, scratch->stale.count);
    kl_upper_many(scratch->shares.items, scratch->divergences.items, scratch->limits.items,
                  scratch->stale.count);
    for (size_t i = 0; i < scratch->stale.count; i++)
        scratch->stale.items[i]->limit = scratch->limits.items[i];
    scratch->stale.count = 0;
}

static void limit_intervals(const View *view, const SparseRows *store, RankedScratch *scratch) {
    double *lows = zero_sums(view, scratch), *highs = lows + view->row->part_count;
    for (RankedEntry *entry = view->entries; entry < view->entries + view->row->length; entry++) {
        size_t number = view->parts_of[entry->item];
        const SparseRow *row = view->parts[number].row;
        Entry weights = weights_of(store, &view->parts[number], entry->item);
        double low = lows[number] += weights.low, high = highs[number] += weights.high;
        entry->limit = row->interval ? MIN(high, 1 - (row->total - low)) : low / row->total;
    }
}

/* ∫ min(1, level) dz, from z = 1 down. It is inlined so that, for a row of one part, the compiler
   keeps that part's last limit in a register. */
static inline __attribute__((always_inline)) double integrate_parts(const View *view,
                                                                    const double *next,
                                                                    double level, int part_count,
                                                                    double *last_limits) {
    double risk = 0, z = 1;
    for (int part = 0; part < part_count; part++)
        last_limits[part] = view->parts[part].floor;
    for (int i = 0; i < view->row->length && level < 1; i++) {
        const RankedEntry *entry = &view->entries[i];
        size_t part = part_count == 1 ? 0 : view->parts_of[entry->item];
        risk += (z - next[entry->slot]) * level;
        z = next[entry->slot];
        level += view->parts[part].weight * (entry->limit - last_limits[part]);
        last_limits[part] = entry->limit;
    }
    return MIN(risk + z, 1);
}

static void integrate(const View *view, const NextColumn *next, RankedScratch *scratch) {
    double level = next->problem->settings.delta + view->row->floor, last_limit = 0;
    if (view->row->part_count == 1)
        *view->result = integrate_parts(view, next->values, level, 1, &last_limit);
    else
        *view->result = integrate_parts(view, next->values, level, view->row->part_count,
                                        zero_sums(view, scratch));
}

static void back_up_row(const View *view, const NextColumn *next, RankedScratch *scratch) {
    if (!view->row->has_limits || !is_in_order(view, next->values)) {
        sort_row(view, next->values, scratch);
        view->row->has_limits = true;
        if (problem_from_logs(next->problem)) {
            list_stale(view, next->problem->rows, scratch);
            ARRAY_PUSH(scratch->waiting, *view);
            return;
        }
        limit_intervals(view, next->problem->rows, scratch);
    }
    integrate(view, next, scratch);
}

static void back_up(void *state, const NextColumn *next, double *results, void *memory) {
    RankedRows *rows = state;
    RankedScratch *scratch = memory;
    View view = {NULL, rows->entries.items, rows->parts.items, rows->parts_of.items, NULL};
    ARRAY_EACH (row, rows->rows) {
        view.row = row;
        view.result = results++;
        *view.result = 1;
        if (row->length && next->problem->settings.delta + row->floor < 1)
            back_up_row(&view, next, scratch);
        view.entries += row->length;
        view.parts_of += row->length;
        view.parts += row->part_count;
    }
    limit_stale(scratch);
    ARRAY_EACH (waiting, scratch->waiting)
        integrate(waiting, next, scratch);
    scratch->waiting.count = 0;
}

static size_t count_bytes(const void *state) {
    const RankedRows *rows = state;
    return ARRAY_BYTES(rows->rows) + ARRAY_BYTES(rows->parts) + ARRAY_BYTES(rows->entries) +
           ARRAY_BYTES(rows->parts_of);
}

static void free_rows(void *state) {
    RankedRows *rows = state;
    ARRAY_FREE(rows->rows);
    ARRAY_FREE(rows->parts);
    ARRAY_FREE(rows->entries);
    ARRAY_FREE(rows->parts_of);
}

static void free_scratch(void *state) {
    RankedScratch *scratch = state;
    free_rows(&scratch->added);
    ARRAY_FREE(scratch->ranked);
    ARRAY_FREE(scratch->by_item);
    ARRAY_FREE(scratch->sums);
    ARRAY_FREE(scratch->waiting);
    ARRAY_FREE(scratch->stale);
    ARRAY_FREE(scratch->shares);
    ARRAY_FREE(scratch->divergences);
    ARRAY_FREE(scratch->limits);
}

const Kernel RANKED_KERNEL = {
    .rows_size = sizeof(RankedRows),
    .scratch_size = sizeof(RankedScratch),
    .add = add_row,
    .back_up = back_up,
    .bytes = count_bytes,
    .free_rows = free_rows,
    .free_scratch = free_scratch,
    .finish = keep_rows,
};
