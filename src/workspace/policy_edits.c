#include "safemap/workspace/policy_edits.h"

Rules policy_edits_base(const Model *model) {
    Rules base = model->policy;
    base.assignments.count -= model->policy_edit_count;
    return base;
}

/* Each rule of the file has a row of its own, unless it gives a keyword. */
static bool are_one_rule(const Assignment *a, const Assignment *b) {
    return a->row == b->row &&
           (a->row >= 0 || (a->steps.first == b->steps.first && a->steps.last == b->steps.last));
}

/* Copies rows from one store to another, each once. */
typedef struct {
    const SparseRows *from;
    SparseRows *to;
    KeyIndex copied; /* a row's position here is its new number */
    Entries mix;
} RowCopier;

static int copy_row(RowCopier *copier, int number) {
    if (number < 0)
        return number;
    size_t at = key_index_add(&copier->copied, (Key){{number}});
    if (at < copier->to->rows.count)
        return (int)at;
    const SparseRow *row = &copier->from->rows.items[number];
    copier->mix.count = 0;
    for (int i = 0; i < row->length; i++)
        ARRAY_PUSH(copier->mix, row_entry(copier->from, row, i));
    return row_store_add(copier->to, &copier->mix);
}

static void copier_free(RowCopier *copier) {
    key_index_free(&copier->copied);
    ARRAY_FREE(copier->mix);
}

static void stack_file_edits(PolicyEdits *stack, const Model *model) {
    const Rules *policy = &model->policy;
    RowCopier copier = {.from = &policy->store, .to = &stack->rules.store};
    size_t first = policy->assignments.count - model->policy_edit_count;
    for (size_t i = first; i < policy->assignments.count; i++) {
        Assignment assignment = policy->assignments.items[i];
        stack->count += i == first || !are_one_rule(&policy->assignments.items[i - 1], &assignment);
        assignment.row = copy_row(&copier, assignment.row);
        rules_assign(&stack->rules, assignment);
        ARRAY_PUSH(stack->makers, stack->count - 1);
    }
    stack->from_file = stack->count;
    copier_free(&copier);
}

static void stack_history(PolicyEdits *stack, const History *history) {
    for (size_t i = history_first_in_force(history); i < history->applied; i++) {
        if (history->changes.items[i].setting >= 0)
            continue;
        history_append_edit(&stack->rules, &history->changes.items[i].edit, NULL, NULL);
        while (stack->makers.count < stack->rules.assignments.count)
            ARRAY_PUSH(stack->makers, stack->count);
        stack->count++;
    }
}

/* The slots that have an assignment, rising. */
static Ints edited_slots(const Rules *stack, int slots) {
    bool *edited = NEW(bool, slots);
    ARRAY_EACH (assignment, stack->assignments)
        edited[assignment->slot] = true;
    Ints found = {0};
    for (int slot = 0; slot < slots; slot++)
        if (edited[slot])
            ARRAY_PUSH(found, slot);
    free(edited);
    return found;
}

/* A schedule whose rows are positions in the stack, and so says which assignment is on top. Its
   slots are positions among the edited ones, which are usually few. */
static void schedule_tops(Schedule *tops, const Rules *stack, const Ints *edited, int slots) {
    int *places = NEW(int, slots);
    for (size_t place = 0; place < edited->count; place++)
        places[edited->items[place]] = (int)place;
    Rules positions = {0};
    ARRAY_COPY(positions.assignments, stack->assignments);
    for (size_t i = 0; i < positions.assignments.count; i++) {
        Assignment *assignment = &positions.assignments.items[i];
        assignment->slot = places[assignment->slot];
        assignment->row = (int)i;
    }
    schedule_build(tops, &positions, (int)edited->count, 0);
    rules_free(&positions);
    free(places);
}

static void add_stretch(PolicyEdits *edits, Assignment stretch, int maker) {
    Assignment *last = edits->makers.count ? &ARRAY_LAST(edits->rules.assignments) : NULL;
    if (stretch.row == POLICY_UNEDITED && !edits->from_file)
        return;
    edits->changed = edits->changed || maker >= edits->from_file;
    if (last && ARRAY_LAST(edits->makers) == maker && last->slot == stretch.slot &&
        last->row == stretch.row && last->steps.last == stretch.steps.first - 1) {
        last->steps.last = stretch.steps.last;
        return;
    }
    rules_assign(&edits->rules, stretch);
    ARRAY_PUSH(edits->makers, maker);
}

static void flatten(PolicyEdits *edits, const PolicyEdits *stack, int slots) {
    RowCopier copier = {.from = &stack->rules.store, .to = &edits->rules.store};
    Schedule tops;
    Ints edited = edited_slots(&stack->rules, slots);
    schedule_tops(&tops, &stack->rules, &edited, slots);
    for (int place = 0; place < (int)edited.count; place++)
        for (Span steps = {0, -1}; steps.last != STEP_FOREVER;) {
            steps = schedule_period(&tops, steps.last + 1, place);
            Choices top = schedule_at(&tops, steps.first, place);
            if (!top.count)
                continue;
            int row = copy_row(&copier, stack->rules.assignments.items[top.items[0].row].row);
            add_stretch(edits, (Assignment){edited.items[place], steps, NO_ACTION, row},
                        stack->makers.items[top.items[0].row]);
        }
    ARRAY_FREE(edited);
    schedule_free(&tops);
    copier_free(&copier);
}

void policy_edits_find(PolicyEdits *edits, const Model *model, const History *history) {
    PolicyEdits stack = {0};
    stack_file_edits(&stack, model);
    stack_history(&stack, history);
    *edits = (PolicyEdits){.from_file = stack.from_file, .count = stack.count};
    if (stack.makers.count)
        flatten(edits, &stack, model_living_count(model));
    policy_edits_free(&stack);
}

void policy_edits_apply(const PolicyEdits *edits, const Model *model, Rules *policy) {
    Rules base = policy_edits_base(model);
    rules_copy(policy, &base);
    history_append_edit(policy, &edits->rules, NULL, NULL);
    size_t kept = base.assignments.count;
    for (size_t i = kept; i < policy->assignments.count; i++)
        if (policy->assignments.items[i].row != POLICY_UNEDITED)
            policy->assignments.items[kept++] = policy->assignments.items[i];
    policy->assignments.count = kept;
}

Ints *policy_edits_group(const PolicyEdits *edits) {
    Ints *groups = NEW(Ints, edits->count);
    for (size_t i = 0; i < edits->makers.count; i++)
        ARRAY_PUSH(groups[edits->makers.items[i]], (int)i);
    return groups;
}

void policy_edits_free_groups(Ints *groups, int count) {
    for (int i = 0; i < count; i++)
        ARRAY_FREE(groups[i]);
    free(groups);
}

bool policy_edits_cover(const PolicyEdits *edits, int step, int slot) {
    const Assignment *all = edits->rules.assignments.items;
    size_t count = edits->rules.assignments.count, low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (all[middle].slot < slot || (all[middle].slot == slot && all[middle].steps.last < step))
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < count && all[low].slot == slot && (step < 0 || all[low].steps.first <= step);
         low++)
        if (all[low].row != POLICY_UNEDITED)
            return true;
    return false;
}

void policy_edits_write(const PolicyEdits *edits, const Model *model, YamlWriter *writer) {
    Ints in_force = {0};
    for (size_t i = 0; i < edits->rules.assignments.count; i++)
        if (edits->rules.assignments.items[i].row != POLICY_UNEDITED)
            ARRAY_PUSH(in_force, (int)i);
    policy_write(writer, model, &edits->rules, &in_force, false);
    ARRAY_FREE(in_force);
}

void policy_edits_copy(PolicyEdits *copy, const PolicyEdits *edits) {
    *copy = *edits;
    rules_copy(&copy->rules, &edits->rules);
    ARRAY_COPY(copy->makers, edits->makers);
}

void policy_edits_free(PolicyEdits *edits) {
    rules_free(&edits->rules);
    ARRAY_FREE(edits->makers);
    *edits = (PolicyEdits){0};
}
