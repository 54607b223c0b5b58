#include "safemap/model/schedule.h"

void rules_assign(Rules *rules, Assignment assignment) {
    rules->uses_last = rules->uses_last || assignment.steps.first == STEP_LAST ||
                       assignment.steps.last == STEP_LAST;
    ARRAY_PUSH(rules->assignments, assignment);
}

void rules_copy(Rules *copy, const Rules *rules) {
    row_store_copy(&copy->store, &rules->store);
    ARRAY_COPY(copy->assignments, rules->assignments);
    copy->uses_last = rules->uses_last;
}

void rules_free(Rules *rules) {
    row_store_free(&rules->store);
    ARRAY_FREE(rules->assignments);
    rules->uses_last = false;
}

/* One assignment's claim on one period of one state. */
typedef struct {
    int period, action, rank, row;
} Claim;

typedef struct {
    const Rules *rules;
    int horizon;
    Ints starts;
    ARRAY(Claim) claims;
} Builder;

static int order_claims(const void *a, const void *b) {
    const Claim *left = a, *right = b;
    if (left->period != right->period)
        return COMPARE(left->period, right->period);
    return left->action != right->action ? COMPARE(left->action, right->action)
                                         : COMPARE(right->rank, left->rank);
}

/* The position of the last value not above `value`, or -1. */
static int last_up_to(const Ints *sorted, int value) {
    int low = -1, high = (int)sorted->count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(sorted->items[middle] <= value ? &low : &high) = middle;
    }
    return low;
}

static Span steps_of(const Builder *builder, uint32_t assignment) {
    Span span = builder->rules->assignments.items[assignment].steps;
    int last = MAX(builder->horizon - 1, 0);
    return (Span){span.first == STEP_LAST ? last : span.first,
                  span.last == STEP_LAST ? last : span.last};
}

static void gather_claims(Builder *builder, const uint32_t *own, size_t count) {
    builder->starts.count = builder->claims.count = 0;
    ARRAY_PUSH(builder->starts, 0);
    for (size_t i = 0; i < count; i++) {
        Span span = steps_of(builder, own[i]);
        if (span.first)
            ARRAY_PUSH(builder->starts, span.first);
        if (span.last != STEP_FOREVER)
            ARRAY_PUSH(builder->starts, span.last + 1);
    }
    ints_sort_unique(&builder->starts);
    for (size_t i = 0; i < count; i++) {
        const Assignment *assignment = &builder->rules->assignments.items[own[i]];
        Span span = steps_of(builder, own[i]);
        int last = last_up_to(&builder->starts, span.last);
        for (int period = last_up_to(&builder->starts, span.first); period <= last; period++)
            ARRAY_PUSH(builder->claims,
                       (Claim){period, assignment->action, (int)i, assignment->row});
    }
    ARRAY_SORT(builder->claims, order_claims);
}

static void add_periods(Schedule *schedule, const Builder *builder) {
    size_t at = 0;
    for (int period = 0; period < (int)builder->starts.count; period++) {
        size_t first = schedule->choices.count;
        ARRAY_PUSH(schedule->periods, (Period){builder->starts.items[period], (uint32_t)first});
        for (; at < builder->claims.count && builder->claims.items[at].period == period; at++) {
            const Claim *claim = &builder->claims.items[at];
            if (schedule->choices.count == first ||
                ARRAY_LAST(schedule->choices).action != claim->action)
                ARRAY_PUSH(schedule->choices, (Choice){claim->action, claim->row});
        }
    }
}

static void list_changes(Schedule *schedule) {
    int latest = 0;
    ARRAY_EACH (period, schedule->periods)
        latest = MAX(latest, period->first_step);
    bool *changes = NEW(bool, latest + 1);
    ARRAY_EACH (period, schedule->periods)
        changes[period->first_step] = true;
    for (int step = 1; step <= latest; step++)
        if (changes[step])
            ARRAY_PUSH(schedule->changes, step);
    free(changes);
}

void schedule_build(Schedule *schedule, const Rules *rules, int slots, int horizon) {
    /* A counting sort by state, which keeps each state's assignments in order. */
    uint32_t *ends = NEW(uint32_t, slots + 1), *by_slot = NEW(uint32_t, rules->assignments.count);
    ARRAY_EACH (assignment, rules->assignments)
        ends[assignment->slot + 1]++;
    for (int slot = 0; slot < slots; slot++)
        ends[slot + 1] += ends[slot];
    for (uint32_t i = 0; i < rules->assignments.count; i++)
        by_slot[ends[rules->assignments.items[i].slot]++] = i;

    Builder builder = {.rules = rules, .horizon = horizon};
    *schedule = (Schedule){.first_period = NEW(uint32_t, slots + 1)};
    ARRAY_RESERVE(schedule->periods, (size_t)slots + 1);
    ARRAY_RESERVE(schedule->choices, rules->assignments.count);
    for (int slot = 0; slot < slots; slot++) {
        uint32_t first = slot ? ends[slot - 1] : 0;
        gather_claims(&builder, by_slot + first, ends[slot] - first);
        add_periods(schedule, &builder);
        schedule->first_period[slot + 1] = (uint32_t)schedule->periods.count;
    }
    ARRAY_PUSH(schedule->periods, (Period){0, (uint32_t)schedule->choices.count});
    list_changes(schedule);
    ARRAY_FREE(builder.starts);
    ARRAY_FREE(builder.claims);
    free(ends);
    free(by_slot);
}

static const Period *period_at(const Schedule *schedule, int step, int slot) {
    uint32_t low = schedule->first_period[slot], high = schedule->first_period[slot + 1];
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(schedule->periods.items[middle].first_step <= step ? &low : &high) = middle;
    }
    return &schedule->periods.items[low];
}

Choices schedule_at(const Schedule *schedule, int step, int slot) {
    const Period *period = period_at(schedule, step, slot);
    return (Choices){schedule->choices.items + period->first_choice,
                     period[1].first_choice - period->first_choice};
}

Span schedule_period(const Schedule *schedule, int step, int slot) {
    const Period *period = period_at(schedule, step, slot);
    /* The next state's periods, and the spare one, start at 0. */
    return (Span){period->first_step,
                  period[1].first_step ? period[1].first_step - 1 : STEP_FOREVER};
}

int schedule_last_change(const Schedule *schedule, int step) {
    int at = last_up_to(&schedule->changes, step);
    return at < 0 ? 0 : schedule->changes.items[at];
}

const Choice *choices_find(Choices choices, int action) {
    if (!choices.count)
        return NULL;
    return bsearch(&action, choices.items, choices.count, sizeof(Choice), order_ints);
}

void schedule_free(Schedule *schedule) {
    free(schedule->first_period);
    ARRAY_FREE(schedule->periods);
    ARRAY_FREE(schedule->choices);
    ARRAY_FREE(schedule->changes);
    *schedule = (Schedule){0};
}
