#include "safemap/workspace/history.h"

void change_free(Change *change) {
    free(change->before);
    free(change->after);
    rules_free(&change->edit);
}

void history_push(History *history, Change change) {
    while (history->changes.count > history->applied)
        change_free(&history->changes.items[--history->changes.count]);
    change.serial = ++history->serials;
    ARRAY_PUSH(history->changes, change);
    history->applied++;
}

size_t history_first_in_force(const History *history) {
    size_t first = history->applied;
    while (first && history->changes.items[first - 1].setting != SETTING_POLICY)
        first--;
    return first;
}

size_t history_append_edit(Rules *rules, const Rules *more, const int *slots, const int *actions) {
    enum { NO_PLACE = INT_MIN };
    int *rows = NEW(int, more->store.rows.count);
    Entries mix = {0};
    for (size_t number = 0; number < more->store.rows.count; number++) {
        const SparseRow *row = &more->store.rows.items[number];
        bool whole = true;
        mix.count = 0;
        for (int i = 0; i < row->length; i++) {
            Entry entry = row_entry(&more->store, row, i);
            entry.target = actions ? actions[entry.target] : entry.target;
            whole = whole && entry.target != NO_NAME;
            ARRAY_PUSH(mix, entry);
        }
        entries_merge(&mix);
        rows[number] = whole ? row_store_add(&rules->store, &mix) : NO_PLACE;
    }
    size_t lost = 0;
    ARRAY_EACH (old, more->assignments) {
        Assignment assignment = {slots ? slots[old->slot] : old->slot, old->steps, NO_ACTION,
                                 old->row < 0 ? old->row : rows[old->row]};
        if (assignment.slot == NO_NAME || assignment.row == NO_PLACE)
            lost++;
        else
            rules_assign(rules, assignment);
    }
    ARRAY_FREE(mix);
    free(rows);
    return lost;
}

int history_edit_serial(const History *history) {
    for (size_t i = history->applied; i > history_first_in_force(history); i--)
        if (history->changes.items[i - 1].edit.assignments.count)
            return history->changes.items[i - 1].serial;
    return 0;
}

size_t history_translate(History *history, const Model *from, const Model *to) {
    bool any = false;
    ARRAY_EACH (change, history->changes)
        any = any || change->setting < 0;
    if (!any)
        return 0;
    int *slots = NEW(int, from->living.count), *actions = NEW(int, names_count(&from->actions));
    for (int slot = 0; slot < model_living_count(from); slot++)
        slots[slot] = model_find_slot(to, model_slot_name(from, slot));
    for (int action = 0; action < names_count(&from->actions); action++)
        actions[action] = names_find(&to->actions, names_at(&from->actions, action));
    size_t lost = 0;
    ARRAY_EACH (change, history->changes) {
        Rules moved = {0};
        lost += history_append_edit(&moved, &change->edit, slots, actions);
        rules_free(&change->edit);
        change->edit = moved;
    }
    free(slots);
    free(actions);
    return lost;
}

void history_copy(History *copy, const History *history) {
    *copy = (History){.applied = history->applied, .serials = history->serials};
    ARRAY_EACH (change, history->changes) {
        Change twin = {
            change->setting,      string_copy(change->before), string_copy(change->after),
            {.uses_last = false}, change->last_step,           change->serial};
        rules_copy(&twin.edit, &change->edit);
        ARRAY_PUSH(copy->changes, twin);
    }
}

void history_free(History *history) {
    ARRAY_EACH (change, history->changes)
        change_free(change);
    ARRAY_FREE(history->changes);
    history->applied = 0;
}
