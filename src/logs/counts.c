#include "safemap/logs/counts.h"

enum { SORTED_BY_INSERTION = 48, FETCHED_AHEAD = 16 };

typedef struct {
    int step, action, next;
    double count;
} Sample;

static int order_samples(const void *a, const void *b) {
    const Sample *left = a, *right = b;
    if (left->step != right->step)
        return COMPARE(left->step, right->step);
    return left->action != right->action ? COMPARE(left->action, right->action)
                                         : COMPARE(left->next, right->next);
}

/* Most states have few samples, and qsort is slow to start. */
static void sort_samples(Sample *samples, size_t count) {
    if (count > SORTED_BY_INSERTION) {
        memory_sort(samples, count, sizeof *samples, order_samples);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        Sample sample = samples[i];
        size_t at = i;
        for (; at && order_samples(&samples[at - 1], &sample) > 0; at--)
            samples[at] = samples[at - 1];
        samples[at] = sample;
    }
}

/* The living slot that a sample leaves, or -1 if the event is of no use. */
static int slot_left(const Tally *tally, size_t at, const Model *model, Translation ids) {
    Event event = tally_event(tally, at);
    if (event.next < 0 || !tally->amounts.items[at].samples)
        return -1;
    int state = translate(ids.states, event.state);
    return model_is_living(model, state) ? model->slots[state] : -1;
}

static void add_row(Counts *counts, Entries *entries, Assignment assignment) {
    entries_merge(entries);
    assignment.row = row_store_add(&counts->rules.store, entries);
    rules_assign(&counts->rules, assignment);
    entries->count = 0;
}

static void add_state(Counts *counts, int slot, const Sample *samples, size_t count,
                      Entries *of_action, Entries *of_cell) {
    for (size_t i = 0; i < count; i++) {
        const Sample *sample = &samples[i];
        Entry entry = {sample->next, sample->count, sample->count};
        Span steps = sample->step == UNKNOWN ? ALL_STEPS : (Span){sample->step, sample->step};
        bool cell_ends = i + 1 == count || sample[1].step != sample->step;
        ARRAY_PUSH(*of_cell, entry);
        if (sample->action != UNKNOWN)
            ARRAY_PUSH(*of_action, entry);
        if (of_action->count && (cell_ends || sample[1].action != sample->action))
            add_row(counts, of_action, (Assignment){slot, steps, sample->action, 0});
        if (cell_ends)
            add_row(counts, of_cell, (Assignment){slot, steps, NO_ACTION, 0});
    }
}

/* The positions of a tally's useful events, grouped by the slot that they leave. */
typedef struct {
    uint32_t *positions;
    uint32_t *starts; /* for each slot, and one more */
    uint32_t count, with_action;
} Grouping;

static Grouping group_by_slot(const Tally *tally, const Model *model, Translation ids) {
    int living = model_living_count(model);
    uint32_t *starts = NEW(uint32_t, living + 2), with_action = 0;
    for (size_t at = 0; at < tally->amounts.count; at++) {
        int slot = slot_left(tally, at, model, ids);
        starts[slot + 2] += slot >= 0;
        with_action += slot >= 0 && tally_event(tally, at).action != UNKNOWN;
    }
    for (int slot = 0; slot < living; slot++)
        starts[slot + 2] += starts[slot + 1];
    uint32_t count = starts[living + 1], *positions = LARGE_NEW(uint32_t, count + FETCHED_AHEAD);
    for (size_t at = 0; at < tally->amounts.count; at++) {
        int slot = slot_left(tally, at, model, ids);
        if (slot >= 0)
            positions[starts[slot + 1]++] = (uint32_t)at;
    }
    return (Grouping){positions, starts, count, with_action};
}

static Sample sample_at(const Tally *tally, const uint32_t *position, Translation ids,
                        bool by_step) {
    __builtin_prefetch(&tally->index.keys.items[position[FETCHED_AHEAD]]);
    __builtin_prefetch(&tally->amounts.items[position[FETCHED_AHEAD]]);
    Event event = tally_event(tally, *position);
    return (Sample){by_step ? event.step : UNKNOWN, translate(ids.actions, event.action),
                    translate(ids.states, event.next),
                    (double)tally->amounts.items[*position].samples};
}

void counts_build(Counts *counts, const Tally *tally, const Model *model, Translation ids,
                  bool by_step) {
    int living = model_living_count(model);
    Grouping groups = group_by_slot(tally, model, ids);
    *counts = (Counts){.built = true, .by_step = by_step};
    LARGE_RESERVE(counts->rules.store.targets, (size_t)groups.count + groups.with_action);
    LARGE_RESERVE(counts->rules.store.weights, (size_t)groups.count + groups.with_action);
    LARGE_RESERVE(counts->rules.store.rows, (size_t)living);
    LARGE_RESERVE(counts->rules.assignments, (size_t)living);
    ARRAY(Sample) samples = {0};
    Entries of_action = {0}, of_cell = {0};
    for (int slot = 0; slot < living; slot++) {
        samples.count = 0;
        for (uint32_t at = groups.starts[slot]; at < groups.starts[slot + 1]; at++)
            ARRAY_PUSH(samples, sample_at(tally, &groups.positions[at], ids, by_step));
        sort_samples(samples.items, samples.count);
        add_state(counts, slot, samples.items, samples.count, &of_action, &of_cell);
    }
    free(groups.positions);
    free(groups.starts);
    ARRAY_FREE(of_action);
    ARRAY_FREE(of_cell);
    ARRAY_FREE(samples);
    schedule_build(&counts->schedule, &counts->rules, living, 0);
}

void counts_free(Counts *counts) {
    rules_free(&counts->rules);
    schedule_free(&counts->schedule);
    free(counts->order.starts);
    free(counts->order.positions);
    counts->order = (SampleOrder){0};
    counts->built = false;
}
