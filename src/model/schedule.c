#include "safemap/model/schedule.h"

#include "safemap/base/large_arrays.h"

void rules_assign(Rules *rules, Assignment assignment) {
    rules->uses_last = rules->uses_last || assignment.steps.first == STEP_LAST ||
                       assignment.steps.last == STEP_LAST;
    LARGE_PUSH(rules->assignments, assignment);
}

void rules_copy(Rules *copy, const Rules *rules) {
    row_store_copy(&copy->store, &rules->store);
    copy->assignments.count = copy->assignments.capacity = rules->assignments.count;
    copy->assignments.items = LARGE_NEW(Assignment, rules->assignments.count);
    for (size_t i = 0; i < rules->assignments.count; i++)
        copy->assignments.items[i] = rules->assignments.items[i];
    copy->uses_last = rules->uses_last;
}

void rules_free(Rules *rules) {
    row_store_free(&rules->store);
    ARRAY_FREE(rules->assignments);
    rules->uses_last = false;
}

/* An assignment of one state, with `last` made a step. Of two, the higher rank came later. */
typedef struct {
    int action, rank, row;
    Span steps;
} Bid;

/* The row that holds for one action in one period of a state. */
typedef struct {
    int period;
    Choice choice;
} Claim;

typedef struct {
    int horizon;
    ARRAY(Bid) bids;
    Ints starts; /* of the periods */
    /* For each period, and one more, itself if the action in hand has no row there yet; else a
       later one on the way to the next such. */
    Ints vacant;
    ARRAY(Claim) claims; /* in order of action */
} Builder;

static int order_bids(const void *a, const void *b) {
    const Bid *left = a, *right = b;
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

static void add_bid(Builder *builder, const Assignment *assignment) {
    int last = MAX(builder->horizon - 1, 0);
    Span steps = assignment->steps;
    ARRAY_PUSH(builder->bids, (Bid){assignment->action,
                                    (int)builder->bids.count,
                                    assignment->row,
                                    {steps.first == STEP_LAST ? last : steps.first,
                                     steps.last == STEP_LAST ? last : steps.last}});
}

/* Most states have a few, for which qsort is slow. */
static void sort_bids(Builder *builder) {
    enum { MOST_INSERTED = 12 };
    Bid *bids = builder->bids.items;
    if (builder->bids.count > MOST_INSERTED) {
        ARRAY_SORT(builder->bids, order_bids);
        return;
    }
    for (size_t i = 1; i < builder->bids.count; i++) {
        Bid bid = bids[i];
        size_t at = i;
        for (; at > 0 && order_bids(&bids[at - 1], &bid) > 0; at--)
            bids[at] = bids[at - 1];
        bids[at] = bid;
    }
}

static void find_periods(Builder *builder) {
    builder->starts.count = builder->vacant.count = 0;
    ARRAY_PUSH(builder->starts, 0);
    ARRAY_EACH (bid, builder->bids) {
        if (bid->steps.first)
            ARRAY_PUSH(builder->starts, bid->steps.first);
        if (bid->steps.last != STEP_FOREVER)
            ARRAY_PUSH(builder->starts, bid->steps.last + 1);
    }
    if (builder->starts.count > 1)
        ints_sort_unique(&builder->starts);
    for (int period = 0; period <= (int)builder->starts.count; period++)
        ARRAY_PUSH(builder->vacant, period);
}

/* It halves the way for the next search. */
static int next_vacant(int *vacant, int period) {
    while (vacant[period] != period) {
        vacant[period] = vacant[vacant[period]];
        period = vacant[period];
    }
    return period;
}

static void claim_vacant_periods(Builder *builder, const Bid *bid) {
    int *vacant = builder->vacant.items, last = last_up_to(&builder->starts, bid->steps.last);
    for (int period = next_vacant(vacant, last_up_to(&builder->starts, bid->steps.first));
         period <= last; period = next_vacant(vacant, period)) {
        ARRAY_PUSH(builder->claims, (Claim){period, {bid->action, bid->row}});
        vacant[period] = period + 1;
    }
}

/* The latest bid of an action goes first, and the others take what is left, so each period is
   claimed once however many bids cover it. */
static void settle_claims(Builder *builder) {
    size_t released = builder->claims.count = 0;
    ARRAY_EACH (bid, builder->bids) {
        bool new_action = bid != builder->bids.items && bid[-1].action != bid->action;
        for (; new_action && released < builder->claims.count; released++) {
            int period = builder->claims.items[released].period;
            builder->vacant.items[period] = period;
        }
        claim_vacant_periods(builder, bid);
    }
}

/* A counting sort by period, which keeps each period's claims in order of action. */
static void add_periods(Schedule *schedule, const Builder *builder) {
    size_t first = schedule->periods.count;
    ARRAY_EACH (start, builder->starts)
        ARRAY_PUSH(schedule->periods, (Period){*start, 0});
    Period *periods = schedule->periods.items + first;
    ARRAY_EACH (claim, builder->claims)
        periods[claim->period].first_choice++;
    for (size_t period = 0; period < builder->starts.count; period++) {
        schedule->choices.count += periods[period].first_choice;
        periods[period].first_choice = (uint32_t)schedule->choices.count;
    }
    ARRAY_RESERVE(schedule->choices, schedule->choices.count);
    for (size_t i = builder->claims.count; i-- > 0;) {
        const Claim *claim = &builder->claims.items[i];
        schedule->choices.items[--periods[claim->period].first_choice] = claim->choice;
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

/* The assignments by state, with those of each state in their own order. */
typedef struct {
    const Assignment *all;
    uint32_t *positions; /* NULL if they are in that order as they stand */
} ByState;

static const Assignment *assignment_at(ByState order, size_t at) {
    return &order.all[order.positions ? order.positions[at] : at];
}

static ByState sort_by_state(const Rules *rules, int slots) {
    const Assignment *all = rules->assignments.items;
    size_t count = rules->assignments.count, sorted = 1;
    while (sorted < count && all[sorted - 1].slot <= all[sorted].slot)
        sorted++;
    if (sorted >= count)
        return (ByState){all, NULL};
    uint32_t *starts = LARGE_NEW(uint32_t, slots + 1), *positions = LARGE_NEW(uint32_t, count);
    for (size_t i = 0; i < count; i++)
        starts[all[i].slot + 1]++;
    for (int slot = 0; slot < slots; slot++)
        starts[slot + 1] += starts[slot];
    for (uint32_t i = 0; i < count; i++)
        positions[starts[all[i].slot]++] = i;
    free(starts);
    return (ByState){all, positions};
}

/* The usual state: no assignment names a time, and their actions rise, so none replaces another. */
static bool is_plain(ByState order, size_t first, size_t end) {
    for (size_t at = first; at < end; at++) {
        const Assignment *assignment = assignment_at(order, at);
        if (assignment->steps.first || assignment->steps.last != STEP_FOREVER ||
            (at > first && assignment_at(order, at - 1)->action >= assignment->action))
            return false;
    }
    return true;
}

static void add_state(Schedule *schedule, Builder *builder, ByState order, size_t first,
                      size_t end) {
    if (is_plain(order, first, end)) {
        ARRAY_PUSH(schedule->periods, (Period){0, (uint32_t)schedule->choices.count});
        for (size_t at = first; at < end; at++)
            ARRAY_PUSH(schedule->choices,
                       (Choice){assignment_at(order, at)->action, assignment_at(order, at)->row});
        return;
    }
    builder->bids.count = 0;
    for (size_t at = first; at < end; at++)
        add_bid(builder, assignment_at(order, at));
    sort_bids(builder);
    find_periods(builder);
    settle_claims(builder);
    add_periods(schedule, builder);
}

void schedule_build(Schedule *schedule, const Rules *rules, int slots, int horizon) {
    ByState order = sort_by_state(rules, slots);
    Builder builder = {.horizon = horizon};
    *schedule = (Schedule){.first_period = LARGE_NEW(uint32_t, slots + 1)};
    LARGE_RESERVE(schedule->periods, (size_t)slots + 1);
    LARGE_RESERVE(schedule->choices, rules->assignments.count);
    size_t end = 0;
    for (int slot = 0; slot < slots; slot++) {
        size_t first = end;
        while (end < rules->assignments.count && assignment_at(order, end)->slot == slot)
            end++;
        add_state(schedule, &builder, order, first, end);
        schedule->first_period[slot + 1] = (uint32_t)schedule->periods.count;
    }
    bool has_changes = schedule->periods.count > (size_t)slots;
    ARRAY_PUSH(schedule->periods, (Period){0, (uint32_t)schedule->choices.count});
    if (has_changes)
        list_changes(schedule);
    ARRAY_FREE(builder.bids);
    ARRAY_FREE(builder.starts);
    ARRAY_FREE(builder.vacant);
    ARRAY_FREE(builder.claims);
    free(order.positions);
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
