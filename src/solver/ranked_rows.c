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
static void sort_row(const View *view, const double *next) {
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

/* Orders all rows at once, without a comparison: a counting sort by rank, then one by row. */
static void deal_by_rank(RankedRows *rows, const Ranking *ranking, RankedScratch *scratch) {
    const int *ranks = ranking->ranks.items;
    ARRAY_RESERVE(scratch->starts, ranking->ranks.count + 1 + rows->rows.count);
    ARRAY_RESERVE(scratch->dealt, rows->entries.count);
    uint32_t *rank_starts =
        memset(scratch->starts.items, 0, (ranking->ranks.count + 1) * sizeof(uint32_t));
    uint32_t *row_starts = rank_starts + ranking->ranks.count + 1, first = 0;
    ARRAY_EACH (entry, rows->entries)
        rank_starts[ranks[entry->slot] + 1]++;
    for (size_t rank = 0; rank < ranking->ranks.count; rank++)
        rank_starts[rank + 1] += rank_starts[rank];
    for (uint64_t row = 0; row < rows->rows.count; row++) {
        uint32_t length = (uint32_t)rows->rows.items[row].length;
        for (uint32_t position = 0; position < length; position++)
            scratch->dealt.items[rank_starts[ranks[rows->entries.items[first + position].slot]]++] =
                row << 32 | position;
        row_starts[row] = first;
        first += length;
    }
    for (size_t i = 0; i < rows->entries.count; i++)
        rows->order.items[row_starts[scratch->dealt.items[i] >> 32]++] =
            (uint32_t)scratch->dealt.items[i];
}

void ranked_rows_step(RankedRows *rows, const double *next, const Ranking *ranking, double delta,
                      double *risks, RankedScratch *scratch) {
    if (ranking->ranks.count)
        deal_by_rank(rows, ranking, scratch);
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
            if (!ranking->ranks.count)
                sort_row(&view, next);
            (rows->counts ? limit_counts : limit_intervals)(&view);
            risks[-1] = integrate(&view, next, delta + row->floor);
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
    ARRAY_FREE(scratch->starts);
    ARRAY_FREE(scratch->dealt);
}
