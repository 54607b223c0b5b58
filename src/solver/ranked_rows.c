#include "safemap/solver/ranked_rows.h"

#include "safemap/solver/kl.h"

#include <math.h>

void ranked_rows_add(RankedRows *rows, const Problem *problem, const Part *parts, size_t count) {
    RankedRow ranked = {0};
    rows->counts = problem_from_logs(problem);
    for (const Part *part = parts; part < parts + count; part++) {
        const Row *row = part->row;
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
            Share share = row_share(problem->rows, row, i);
            ARRAY_PUSH(rows->entries,
                       (RankedEntry){problem->model->slots[share.target], ranked.part_count,
                                     share.low, share.high, -1, 0});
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
    uint32_t *order, *spare_order;
    double *values, *shares, *divergences, *limits; /* one for each entry */
    double *lows, *highs;                           /* one for each part */
} View;

/* Ties go by position, so that the order depends on nothing that came before. */
static inline bool precedes(double value, uint32_t position, double other_value,
                            uint32_t other_position) {
    return (value > other_value) | ((value == other_value) & (position < other_position));
}

static void merge_sort(const View *view, double *values, uint32_t *order, size_t count) {
    if (count < 2)
        return;
    size_t half = count / 2, left = 0, right = half, out = 0;
    merge_sort(view, values, order, half);
    merge_sort(view, values + half, order + half, count - half);
    double *first_values = memcpy(view->shares, values, half * sizeof *values);
    uint32_t *first_order = memcpy(view->spare_order, order, half * sizeof *order);
    for (; left < half; out++) {
        bool take_right = right < count && precedes(values[right], order[right], first_values[left],
                                                    first_order[left]);
        values[out] = take_right ? values[right] : first_values[left];
        order[out] = take_right ? order[right] : first_order[left];
        right += take_right;
        left += !take_right;
    }
}

/* An insertion sort, which gives way to a merge sort if the old order proves to be of no use. */
static void rank(const View *view, const double *next) {
    double *values = view->values;
    uint32_t *order = view->order;
    size_t moves = 0, patience = 48 * view->length;
    for (size_t i = 0; i < view->length; i++) {
        uint32_t position = order[i];
        double value = next[view->entries[position].slot];
        size_t at = i;
        for (; moves < patience && at && precedes(value, position, values[at - 1], order[at - 1]);
             at--) {
            values[at] = values[at - 1];
            order[at] = order[at - 1];
        }
        values[at] = value;
        order[at] = position;
        moves += i - at;
    }
    if (moves >= patience)
        merge_sort(view, values, order, view->length);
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
        view->spare_order[stale] = view->order[i];
        stale += above != entry->above;
        entry->above = above;
    }
    kl_upper_many(view->shares, view->divergences, view->limits, stale);
    for (size_t i = 0; i < stale; i++)
        view->entries[view->spare_order[i]].limit = view->limits[i];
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
static double integrate(const View *view, double level) {
    double risk = 0, z = 1, *last_limits = view->lows;
    for (size_t part = 0; part < view->part_count; part++)
        last_limits[part] = view->parts[part].floor;
    for (size_t i = 0; i < view->length && level < 1; i++) {
        const RankedEntry *entry = &view->entries[view->order[i]];
        risk += (z - view->values[i]) * level;
        z = view->values[i];
        level += view->parts[entry->part].weight * (entry->limit - last_limits[entry->part]);
        last_limits[entry->part] = entry->limit;
    }
    return fmin(1, risk + z);
}

static void make_room(View *view, RankedScratch *scratch) {
    ARRAY_RESERVE(scratch->numbers, 4 * view->length + 2 * view->part_count);
    ARRAY_RESERVE(scratch->positions, view->length);
    view->spare_order = scratch->positions.items;
    view->values = scratch->numbers.items;
    view->shares = view->values + view->length;
    view->divergences = view->shares + view->length;
    view->limits = view->divergences + view->length;
    view->lows = view->limits + view->length;
    view->highs = view->lows + view->part_count;
}

void ranked_rows_step(RankedRows *rows, const double *next, double delta, double *risks,
                      RankedScratch *scratch) {
    View view = {
        .entries = rows->entries.items, .parts = rows->parts.items, .order = rows->order.items};
    ARRAY_EACH (row, rows->rows) {
        *risks++ = 1;
        if (!row->length)
            continue;
        view.length = (size_t)row->length;
        view.part_count = (size_t)row->part_count;
        if (delta + row->floor < 1) {
            make_room(&view, scratch);
            rank(&view, next);
            (rows->counts ? limit_counts : limit_intervals)(&view);
            risks[-1] = integrate(&view, delta + row->floor);
        }
        view.entries += view.length;
        view.order += view.length;
        view.parts += view.part_count;
    }
}

void ranked_rows_free(RankedRows *rows) {
    ARRAY_FREE(rows->rows);
    ARRAY_FREE(rows->parts);
    ARRAY_FREE(rows->entries);
    ARRAY_FREE(rows->order);
}

void ranked_scratch_free(RankedScratch *scratch) {
    ARRAY_FREE(scratch->numbers);
    ARRAY_FREE(scratch->positions);
}
