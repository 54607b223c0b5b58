#include "safemap/analysis/division.h"

#include <math.h>

static const SparseRows *store_of(const Division *division) {
    return &division->whole->counts->rules.store;
}

void division_begin(Division *division, const CountedLogs *whole) {
    const SparseRows *store = &whole->counts->rules.store;
    *division =
        (Division){whole, NEW(double, store->weights.count), NEW(double, store->rows.count)};
}

void division_clear(Division *division) {
    const SparseRows *store = store_of(division);
    memset(division->weights, 0, store->weights.count * sizeof *division->weights);
    memset(division->totals, 0, store->rows.count * sizeof *division->totals);
}

static void take_into(Division *division, const Choice *choice, int target, double samples) {
    const SparseRows *store = store_of(division);
    if (!choice)
        return;
    const SparseRow *row = &store->rows.items[choice->row];
    const int *found = bsearch(&target, store->targets.items + row->first, (size_t)row->length,
                               sizeof target, order_ints);
    if (!found)
        return;
    division->weights[found - store->targets.items] += samples;
    division->totals[choice->row] += samples;
}

void division_take(Division *division, Event event, int64_t samples) {
    const CountedLogs *whole = division->whole;
    const Model *model = &whole->system->model;
    int state = translate(whole->ids.states, event.state),
        action = translate(whole->ids.actions, event.action),
        next = translate(whole->ids.states, event.next),
        step = whole->counts->by_step ? event.step : 0;
    if (!whole->counts->built || state < 0 || next < 0 || step < 0 ||
        (event.action != UNKNOWN && action < 0) || !model_is_living(model, state))
        return;
    Choices choices = schedule_at(&whole->counts->schedule, step, model->slots[state]);
    take_into(division, choices_find(choices, NO_ACTION), next, (double)samples);
    if (event.action != UNKNOWN)
        take_into(division, choices_find(choices, action), next, (double)samples);
}

static void take_mark(void *context, const Mark *mark) {
    Division *division = context;
    division_take(division, tally_event(&division->whole->logs->tally, mark->position),
                  mark->samples);
}

void division_take_lines(Division *division, const Stretches *stretches, long first, long end) {
    stretches_visit(stretches, first, end, take_mark, division);
}

void division_swap_sides(Division *division) {
    const SparseRows *store = store_of(division);
    for (size_t at = 0; at < store->weights.count; at++)
        division->weights[at] = fmax(store->weights.items[at] - division->weights[at], 0);
    for (size_t row = 0; row < store->rows.count; row++)
        division->totals[row] = fmax(store->rows.items[row].total - division->totals[row], 0);
}

/* Every cell has one row without an action, which pools its samples. */
Overlap division_overlap(const Division *division, const Division *within) {
    const SparseRow *rows = store_of(division)->rows.items;
    Overlap overlap = {0};
    ARRAY_EACH (row, division->whole->counts->rules.assignments) {
        double own = division->totals[row->row];
        bool has_own = own > 0, is_cell = row->action == NO_ACTION,
             has_other = (within ? within->totals[row->row] : rows[row->row].total) > own;
        overlap.own_rows += has_own;
        overlap.own_cells += is_cell && has_own;
        overlap.other_cells += is_cell && has_other;
        overlap.shared_cells += is_cell && has_own && has_other;
        overlap.shared_rows +=
            has_own && has_other && row_is_compared(division->whole->system, row);
    }
    return overlap;
}

static void add_share(Side *side, int target, double count) {
    if (count > 0)
        ARRAY_PUSH(side->entries, (Entry){target, count / side->samples, count / side->samples});
}

static void take_shares(const Division *division, const Division *left_out, const SparseRow *row,
                        RowComparison *comparison) {
    const SparseRows *store = store_of(division);
    comparison->own.entries.count = comparison->other.entries.count = 0;
    for (size_t at = row->first; at < row->first + (size_t)row->length; at++) {
        double own = division->weights[at],
               other = store->weights.items[at] - own - (left_out ? left_out->weights[at] : 0);
        add_share(&comparison->own, store->targets.items[at], own);
        add_share(&comparison->other, store->targets.items[at], other);
    }
}

void division_compare(const Division *division, const Division *left_out, double comparisons,
                      int part, Findings *findings) {
    const CountedLogs *whole = division->whole;
    RowComparison comparison =
        row_comparison_begin(&whole->system->model, comparisons, whole->beta);
    ARRAY_EACH (row, whole->counts->rules.assignments) {
        const SparseRow *counts = &store_of(division)->rows.items[row->row];
        comparison.own.samples = division->totals[row->row];
        comparison.other.samples =
            counts->total - comparison.own.samples - (left_out ? left_out->totals[row->row] : 0);
        if (!row_is_compared(whole->system, row) ||
            !row_comparison_could_differ(&comparison, comparison.own.samples,
                                         comparison.other.samples))
            continue;
        take_shares(division, left_out, counts, &comparison);
        row_comparison_run(&comparison, row, part, findings);
    }
    row_comparison_end(&comparison);
}

void division_end(Division *division) {
    free(division->weights);
    free(division->totals);
}
