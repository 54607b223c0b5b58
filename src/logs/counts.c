#include "safemap/logs/counts.h"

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

void counts_build(Counts *counts, const Tally *tally, const Model *model, Translation ids,
                  bool by_step) {
    int living = model_living_count(model);
    size_t *ends = NEW(size_t, living + 2);
    for (size_t i = 0; i < tally->amounts.count; i++)
        ends[slot_left(tally, i, model, ids) + 1]++;
    ends[0] = 0;
    for (int slot = 0; slot < living; slot++)
        ends[slot + 1] += ends[slot];
    Sample *samples = NEW(Sample, ends[living]);
    for (size_t i = 0; i < tally->amounts.count; i++) {
        int slot = slot_left(tally, i, model, ids);
        Event event = tally_event(tally, i);
        if (slot >= 0)
            samples[ends[slot]++] = (Sample){
                by_step ? event.step : UNKNOWN, translate(ids.actions, event.action),
                translate(ids.states, event.next), (double)tally->amounts.items[i].samples};
    }
    *counts = (Counts){.built = true, .by_step = by_step};
    Entries of_action = {0}, of_cell = {0};
    for (int slot = 0; slot < living; slot++) {
        size_t first = slot ? ends[slot - 1] : 0;
        memory_sort(samples + first, ends[slot] - first, sizeof *samples, order_samples);
        add_state(counts, slot, samples + first, ends[slot] - first, &of_action, &of_cell);
    }
    schedule_build(&counts->schedule, &counts->rules, living, 0);
    ARRAY_FREE(of_action);
    ARRAY_FREE(of_cell);
    free(samples);
    free(ends);
}

void counts_free(Counts *counts) {
    rules_free(&counts->rules);
    schedule_free(&counts->schedule);
    free(counts->order.starts);
    free(counts->order.positions);
    counts->order = (SampleOrder){0};
    counts->built = false;
}
