#include "safemap/analysis/memory_evidence.h"

#include "safemap/base/key_index.h"
#include "safemap/base/threads.h"

enum { READ_AHEAD = 16, FEWEST_SAMPLES_SHARED = 100000 };

/* So many samples of a row came after that slot and action, and went to `next`. The slot is UNKNOWN
   at an episode's start and after a gap. */
typedef struct {
    int slot, action, next, count;
} Sequel;

typedef ARRAY(Sequel) Sequels;

static int order_sequels(const void *a, const void *b) {
    const Sequel *left = a, *right = b;
    if (left->slot != right->slot)
        return COMPARE(left->slot, right->slot);
    return left->action != right->action ? COMPARE(left->action, right->action)
                                         : COMPARE(left->next, right->next);
}

/* Fills `sequels` with the row's, in order. */
static void count_sequels(const SampleOrder *order, int row, Sequels *sequels) {
    KeyIndex index = {0};
    ARRAY_RESERVE(*sequels, 1);
    for (int at = order->starts[row]; at < order->starts[row + 1]; at++) {
        size_t position = (size_t)order->positions[at];
        if (at + READ_AHEAD < order->starts[row + 1])
            __builtin_prefetch(order->timeline->line.items + order->positions[at + READ_AHEAD]);
        Hop hop = timeline_at(order->timeline, position),
            before = timeline_at(order->timeline, position - 1);
        if (before.slot < 0 || before.next != hop.slot)
            before = (Hop){.slot = UNKNOWN, .action = NO_ACTION};
        size_t kind = key_index_add(&index, (Key){{before.slot, before.action, hop.next}});
        if (kind == sequels->count)
            ARRAY_PUSH(*sequels, (Sequel){before.slot, before.action, hop.next, 0});
        sequels->items[kind].count++;
    }
    key_index_free(&index);
    ARRAY_SORT(*sequels, order_sequels);
}

/* A group is the sequels of one slot and action. */
static size_t group_end(const Sequels *sequels, size_t first) {
    const Sequel *items = sequels->items;
    size_t end = first + 1;
    while (end < sequels->count && items[end].slot == items[first].slot &&
           items[end].action == items[first].action)
        end++;
    return end;
}

static double count_groups(const Sequels *sequels) {
    double groups = 0;
    for (size_t first = 0; first < sequels->count; first = group_end(sequels, first))
        groups += sequels->items[first].slot != UNKNOWN;
    return groups;
}

/* As counts, by the slot that they went to. */
static void take_sequels(Side *side, const Sequels *sequels, size_t first, size_t end) {
    side->entries.count = 0;
    side->samples = 0;
    for (const Sequel *sequel = sequels->items + first; sequel < sequels->items + end; sequel++) {
        ARRAY_PUSH(side->entries, (Entry){sequel->next, sequel->count, sequel->count});
        side->samples += sequel->count;
    }
    entries_merge(&side->entries);
}

static void take_rest(Side *rest, const Side *whole, const Side *group) {
    size_t at = 0;
    rest->entries.count = 0;
    rest->samples = whole->samples - group->samples;
    ARRAY_EACH (entry, whole->entries) {
        double count = entry->low;
        if (at < group->entries.count && group->entries.items[at].target == entry->target)
            count -= group->entries.items[at++].low;
        ARRAY_PUSH(rest->entries, (Entry){entry->target, count, count});
    }
}

static void turn_into_shares(Side *side) {
    ARRAY_EACH (entry, side->entries)
        entry->low = entry->high = entry->low / side->samples;
}

/* The terminal slots stand for all unsafe states and for all goals. */
static int state_of_slot(const Model *model, int slot) {
    if (slot == SEVERAL_STATES)
        return slot;
    if (slot < model_living_count(model))
        return model->living.items[slot];
    const Ints *states = slot == model_living_count(model) ? &model->unsafe : &model->goal;
    return states->count == 1 ? states->items[0] : SEVERAL_STATES;
}

static void compare_groups(RowComparison *comparison, const Model *model, const Assignment *row,
                           const Sequels *sequels, Findings *findings) {
    Side whole = {0};
    Findings of_row = {0}; /* the part of each is where its group begins */
    take_sequels(&whole, sequels, 0, sequels->count);
    for (size_t first = 0; first < sequels->count; first = group_end(sequels, first)) {
        Side *group = &comparison->own;
        take_sequels(group, sequels, first, group_end(sequels, first));
        if (sequels->items[first].slot == UNKNOWN ||
            !row_comparison_could_differ(comparison, group->samples,
                                         whole.samples - group->samples))
            continue;
        take_rest(&comparison->other, &whole, group);
        turn_into_shares(group);
        turn_into_shares(&comparison->other);
        row_comparison_run(comparison, row, (int)first, &of_row);
    }
    if (of_row.count) {
        Finding finding = of_row.items[0];
        const Sequel *group = &sequels->items[finding.part];
        finding.part = 0;
        finding.target = state_of_slot(model, finding.target);
        finding.of_memory = true;
        finding.previous_state = state_of_slot(model, group->slot);
        finding.previous_action = group->action;
        findings_add(findings, finding);
    }
    ARRAY_FREE(of_row);
    ARRAY_FREE(whole.entries);
}

/* The sequels of every row that is compared, by the place of its assignment. */
typedef struct {
    const System *system;
    const Counts *counts;
    RowComparison most_lenient; /* only the rows in which this could find something are kept */
    Sequels *sequels;
    double *groups;
} Census;

static bool could_differ_within(const RowComparison *comparison, const Counts *counts,
                                const Assignment *row) {
    double half = counts->rules.store.rows.items[row->row].total / 2;
    return row_comparison_could_differ(comparison, half, half);
}

static void count_row(void *context, int at, int thread) {
    (void)thread;
    Census *census = context;
    const Assignment *row = &census->counts->rules.assignments.items[at];
    if (!row_is_compared(census->system, row))
        return;
    count_sequels(&census->counts->order, row->row, &census->sequels[at]);
    census->groups[at] = count_groups(&census->sequels[at]);
    if (!could_differ_within(&census->most_lenient, census->counts, row))
        ARRAY_FREE(census->sequels[at]);
}

void drift_add_memory(Drift *drift, const System *system, const Settings *settings) {
    const Counts *counts = system_counts(system, settings->dynamics);
    if (!counts->order.timeline)
        return;
    int rows = (int)counts->rules.assignments.count;
    Census census = {system, counts, row_comparison_begin(&system->model, 1, settings->beta),
                     NEW(Sequels, rows), NEW(double, rows)};
    if (system->timeline.samples >= FEWEST_SAMPLES_SHARED)
        threads_run(count_row, &census, 0, rows, false);
    else
        for (int at = 0; at < rows; at++)
            count_row(&census, at, 0);
    double groups = 0;
    for (int at = 0; at < rows; at++)
        groups += census.groups[at];
    RowComparison comparison = row_comparison_begin(&system->model, groups, settings->beta);
    for (int at = 0; at < rows; at++) {
        const Assignment *row = &counts->rules.assignments.items[at];
        if (census.sequels[at].count && could_differ_within(&comparison, counts, row))
            compare_groups(&comparison, &system->model, row, &census.sequels[at], &drift->findings);
        ARRAY_FREE(census.sequels[at]);
    }
    row_comparison_end(&comparison);
    free(census.sequels);
    free(census.groups);
    if (drift_least_memory(drift) > 0)
        string_replace(&drift->failure, NULL);
}

double drift_least_memory(const Drift *drift) {
    ARRAY_EACH (finding, drift->findings)
        if (finding->of_memory)
            return finding->excess;
    return 0;
}
