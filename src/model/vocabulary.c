/* The states and actions that a model file declares, or else mentions. */
#include "safemap/base/large_arrays.h"
#include "safemap/model/model_file.h"
#include "safemap/model/sets.h"

static const Ints NO_MEMBERS;

static bool check_groups(const Node *groups, Error *error) {
    if (groups && groups->kind != NODE_MAP)
        return FAIL(error, groups->place,
                    "groups must map names to sets; write, for example, {edge: [a, b]}");
    for (size_t i = 0; groups && i < groups->items.count; i += 2) {
        const Node *name = groups->items.items[i];
        if (!*name->text || name->text[0] == '$' ||
            string_index(BUILTIN_GROUP_NAMES, name->text) >= 0)
            return FAIL(error, name->place,
                        "a group cannot be called '%.80s'; leave out the $, and avoid all, living, "
                        "unsafe and goal",
                        name->text);
    }
    return true;
}

/* The names in a set or among the keys of a distribution. */
static bool mention(Scope *scope, const Node *node, Error *error) {
    if (!node || node_is_empty(node))
        return true;
    Ints ids = {0};
    bool ok = node->kind == NODE_MAP || scope_read_set(scope, node, &ids, error);
    for (size_t i = 0; ok && node->kind == NODE_MAP && i < node->items.count; i += 2)
        ok = scope_read_set(scope, node->items.items[i], &ids, error);
    ARRAY_FREE(ids);
    return ok;
}

static bool mention_in_rules(Scope *scope, const Node *rules, const char *key, Error *error) {
    for (size_t i = 0; rules && i < node_count(rules); i++) {
        const Node *value = node_get(node_item(rules, i), key);
        bool keyword = value && string_equal(key, "do") && !value->literal &&
                       string_index(POLICY_NAMES, value->text) >= 0;
        if (!keyword && !mention(scope, value, error))
            return false;
    }
    return true;
}

static bool mention_states(const ModelFile *file, Scope *scope, Error *error) {
    const Node *transitions = model_file_get(file, "transitions");
    return mention(scope, model_file_get(file, "unsafe"), error) &&
           mention(scope, model_file_get(file, "goal"), error) &&
           (file->tables[TABLE_START].path || model_file_starts_as_logged(file) ||
            mention(scope, model_file_get(file, "start"), error)) &&
           mention_in_rules(scope, transitions, "from", error) &&
           mention_in_rules(scope, transitions, "to", error) &&
           mention_in_rules(scope, model_file_get(file, "policy"), "state", error) &&
           mention_in_rules(scope, model_file_get(file, POLICY_EDITS_KEY), "state", error);
}

static bool mention_actions(const ModelFile *file, Scope *scope, Error *error) {
    return mention_in_rules(scope, model_file_get(file, "transitions"), "action", error) &&
           mention_in_rules(scope, model_file_get(file, "policy"), "do", error) &&
           mention_in_rules(scope, model_file_get(file, POLICY_EDITS_KEY), "do", error);
}

/* A table's name that differs only in case from one known before is that one. */
static void mention_distinct(Scope *scope, const char *const *names, size_t count) {
    bool *known = NEW(bool, count);
    for (size_t i = 0; names_count(scope->names) && i < count; i++)
        known[i] = name_matcher_find(&scope->matcher, names[i]) != NO_NAME;
    for (size_t i = 0; i < count; i++)
        if (!known[i])
            names_add(scope->names, names[i]);
    free(known);
}

static void mention_table(Scope *scope, const TableNames *table) {
    const char **names = NEW(const char *, table->list.count);
    for (size_t i = 0; i < table->list.count; i++)
        names[i] = table->list.items[i].text;
    mention_distinct(scope, names, table->list.count);
    free(names);
}

static bool gather(ModelFile *file, bool states, Error *error) {
    Vocabulary *vocabulary = states ? &file->states : &file->actions;
    const Node *declared = model_file_get(file, states ? "states" : "actions");
    Scope scope = (states ? scope_of_states : scope_of_actions)(
        &vocabulary->names, model_file_get(file, "groups"), true);
    Ints ids = {0};
    bool ok = false;
    vocabulary->declared = declared != NULL;
    if (declared) {
        ok = scope_read_set(&scope, declared, &ids, error);
    } else {
        for (int group = 0; group < BUILTIN_GROUPS; group++)
            scope.builtin[group] = &NO_MEMBERS;
        ok = (states ? mention_states : mention_actions)(file, &scope, error);
        for (int kind = 0; kind < TABLE_KINDS; kind++)
            mention_table(&scope,
                          states ? &file->tables[kind].states : &file->tables[kind].actions);
        if (states)
            mention_distinct(&scope, (const char *const *)file->variables.states.list.items,
                             file->variables.states.list.count);
    }
    ARRAY_FREE(ids);
    scope_free(&scope);
    return ok;
}

/* Faults in the set are reported when the model is built. */
static void mark_terminals(ModelFile *file, const char *key, StateKind kind) {
    Vocabulary *states = &file->states;
    const Node *set = model_file_get(file, key);
    Scope scope = scope_of_states(&states->names, model_file_get(file, "groups"), false);
    Ints ids = {0};
    Error reported_later;
    scope.ranges = kind == STATE_UNSAFE ? &file->unsafe_ranges : NULL;
    if (set)
        scope_read_set(&scope, set, &ids, &reported_later);
    while ((int)states->kinds.count < names_count(&states->names))
        LARGE_PUSH(states->kinds, STATE_LIVING);
    ARRAY_EACH (id, ids)
        states->kinds.items[*id] = (int)kind;
    ARRAY_FREE(ids);
    scope_free(&scope);
}

static void add_recipe_terminals(ModelFile *file) {
    bool unsafe = log_specs_any(&file->logs, recipe_makes_unsafe),
         goal = log_specs_any(&file->logs, recipe_makes_goal);
    if (unsafe)
        names_add(&file->states.names, UNSAFE_STATE);
    if (goal)
        names_add(&file->states.names, GOAL_STATE);
    file->states.has_recipe_terminals = unsafe || goal;
}

bool model_file_gather_names(ModelFile *file, Error *error) {
    vocabulary_free(&file->states);
    vocabulary_free(&file->actions);
    file->states = file->actions = (Vocabulary){0};
    file->unsafe_ranges.count = 0;
    if (!check_groups(model_file_get(file, "groups"), error) || !gather(file, true, error) ||
        !gather(file, false, error))
        return false;
    add_recipe_terminals(file);
    mark_terminals(file, "goal", STATE_GOAL);
    mark_terminals(file, "unsafe", STATE_UNSAFE);
    return true;
}

void vocabulary_copy(Vocabulary *copy, const Vocabulary *vocabulary) {
    *copy = (Vocabulary){.declared = vocabulary->declared,
                         .has_recipe_terminals = vocabulary->has_recipe_terminals};
    names_add_all(&copy->names, &vocabulary->names);
    ARRAY_COPY(copy->kinds, vocabulary->kinds);
}

void vocabulary_free(Vocabulary *vocabulary) {
    names_free(&vocabulary->names);
    ARRAY_FREE(vocabulary->kinds);
}
