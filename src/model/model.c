#include "safemap/model/model.h"

#include "safemap/base/large_arrays.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/model/rule_reader.h"

static bool has_bins(const Recipe *recipe) {
    return recipe->bins.count > 0;
}

static void settle_names(Names *names, const Vocabulary *vocabulary, const Names *logged,
                         NameOrder order) {
    if (vocabulary->declared) {
        names_add_all(names, &vocabulary->names);
        return;
    }
    Names all = {0};
    NameMatcher matcher = {.names = &vocabulary->names};
    names_add_all(&all, &vocabulary->names);
    ARRAY_EACH (name, logged->list)
        if (name_matcher_find(&matcher, *name) == NO_NAME)
            names_add(&all, *name);
    names_add_sorted(names, &all, order);
    name_matcher_free(&matcher);
    names_free(&all);
}

static bool read_terminals(const ModelFile *file, Scope *states, const char *key, bool from_recipe,
                           Ints *members, Error *error) {
    const Node *set = model_file_get(file, key);
    bool ok = !set || scope_read_set(states, set, members, error);
    if (from_recipe) /* the state is called as the key is */
        ARRAY_PUSH(*members, names_find(states->names, key));
    ints_sort_unique(members);
    return ok;
}

static bool partition(Model *model, const ModelFile *file, Scope *states, Error *error) {
    enum { UNSAFE = 1, GOAL };
    if (!read_terminals(file, states, UNSAFE_STATE, log_specs_any(&file->logs, recipe_makes_unsafe),
                        &model->unsafe, error) ||
        !read_terminals(file, states, GOAL_STATE, log_specs_any(&file->logs, recipe_makes_goal),
                        &model->goal, error))
        return false;
    int count = names_count(&model->states),
        living = count - (int)(model->unsafe.count + model->goal.count);
    model->slots = LARGE_NEW(int, count);
    ARRAY_EACH (state, model->unsafe)
        model->slots[*state] = UNSAFE;
    const Node *goals = model_file_get(file, "goal");
    ARRAY_EACH (state, model->goal) {
        if (model->slots[*state])
            return FAIL(error, goals ? goals->place : (Place){file->path, 0},
                        "'%.80s' is both unsafe and a goal; keep it in one set",
                        names_at(&model->states, *state));
        model->slots[*state] = GOAL;
    }
    for (int state = 0; state < count; state++) {
        if (model->slots[state]) {
            model->slots[state] += living - UNSAFE;
        } else {
            model->slots[state] = model_living_count(model);
            LARGE_PUSH(model->living, state);
        }
    }
    return true;
}

static bool read_switch(const ModelFile *file, const char *key, bool *value, Error *error) {
    const Node *node = model_file_get(file, key);
    *value = node && node_is_word(node, "true");
    return !node || *value || node_is_word(node, "false") ||
           FAIL(error, node->place, "%s cannot be '%.80s'; use true or false", key, node->text);
}

static bool read_state_notes(Model *model, const ModelFile *file, Scope *states, Error *error) {
    const StateVariables *variables = &file->variables;
    const Node *key = model_file_get(file, "variables");
    Place place = key ? key->place : (Place){file->path, 0};
    if (!names_count(&variables->states))
        return true;
    state_notes_begin(&model->state_notes, variables->valuations, names_count(&model->states));
    for (int i = 0, state = 0; i < names_count(&variables->states); i++) {
        if (!scope_find(states, names_at(&variables->states, i), place, &state, error))
            return false;
        state_notes_assign(&model->state_notes, state, i);
    }
    /* A state that the condition has never seen must not pass for a safe one. */
    bool tested = model_file_get(file, "unsafe_when");
    ARRAY_EACH (state, model->living)
        if (tested && !state_notes_has(&model->state_notes, *state))
            return FAIL(error, place,
                        "the state '%.80s' has no variables for unsafe_when to test; give it some "
                        "under `variables`",
                        names_at(&model->states, *state));
    return true;
}

static const char *default_name(const Model *model, const ModelFile *file) {
    if (model->path)
        return path_base(model->path);
    return file->logs.count ? path_base(file->logs.items[0].pattern) : "";
}

static bool read_details(Model *model, const ModelFile *file, Error *error) {
    static const char *const GRID_KEYS[] = {"columns", NULL};
    const Node *name = model_file_get(file, "name"), *grid = model_file_get(file, "grid");
    if (name && name->kind != NODE_TEXT)
        return FAIL(error, name->place, "name must be text; put it in quotes");
    model->name = string_copy(name ? name->text : default_name(model, file));
    const Node *tuned = model_file_get(file, "tuned");
    model->policy_tuned = tuned && node_is_word(tuned, TUNED_ON_VISIBLE);
    if ((!model->policy_tuned && !read_switch(file, "tuned", &model->policy_tuned, error)) ||
        !read_switch(file, "start_is_open", &model->start_is_open, error))
        return false;
    if (!grid && log_specs_any(&file->logs, has_bins))
        state_map_of_bins(&model->map, &model->states);
    if (!grid)
        return true;
    if (!node_check_keys(grid, GRID_KEYS, "grid", error))
        return false;
    const Node *columns = node_get(grid, "columns");
    int64_t count = 0;
    if (!columns || !number_parse_whole(columns->text, 1, MAX_STATES, &count))
        return FAIL(error, grid->place,
                    "grid needs a whole number of columns; write, for example, {columns: 12}");
    state_map_in_order(&model->map, names_count(&model->states), (int)count);
    return true;
}

static void survey_transitions(Model *model, Notes *notes) {
    const SparseRows *store = &model->transitions.store;
    bool can_fail = false;
    ARRAY_EACH (target, store->targets)
        can_fail = can_fail || model_is_unsafe(model, *target);
    if (model->has_transitions && model->unsafe.count && !can_fail)
        notes_add(notes, (Place){model->path, 0},
                  "no transition enters an unsafe state; check the names under `unsafe`");
    model->has_intervals = store->uppers.count > 0;
    if (!model->transitions.uses_last)
        schedule_build(&model->transition_schedule, &model->transitions, model_living_count(model),
                       0);
}

static void fill_with_all(Ints *ids, const Names *names) {
    for (int id = 0; id < names_count(names); id++)
        LARGE_PUSH(*ids, id);
}

bool model_build(Model *model, const ModelFile *file, const Names *states, const Names *actions,
                 Notes *notes, Error *error) {
    const Node *groups = model_file_get(file, "groups");
    *model = (Model){.path = string_copy(file->path)};
    NameOrder order = log_specs_any(&file->logs, has_bins) ? bins_name_order : string_natural_order;
    settle_names(&model->states, &file->states, states, order);
    settle_names(&model->actions, &file->actions, actions, order);

    Ints all_states = {0}, all_actions = {0};
    fill_with_all(&all_states, &model->states);
    fill_with_all(&all_actions, &model->actions);
    Scope state_scope = scope_of_states(&model->states, groups, false),
          action_scope = scope_of_actions(&model->actions, groups, false);
    state_scope.builtin[GROUP_ALL] = &all_states;
    action_scope.builtin[GROUP_ALL] = &all_actions;
    bool ok = partition(model, file, &state_scope, error);
    state_scope.builtin[GROUP_LIVING] = &model->living;
    state_scope.builtin[GROUP_UNSAFE] = &model->unsafe;
    state_scope.builtin[GROUP_GOAL] = &model->goal;

    RuleReader reader = {.model = model,
                         .file = file,
                         .states = &state_scope,
                         .actions = &action_scope,
                         .notes = notes,
                         .error = error};
    ok = ok && read_details(model, file, error) &&
         read_state_notes(model, file, &state_scope, error) && rule_reader_transitions(&reader) &&
         rule_reader_policy(&reader) && rule_reader_start(&reader);
    if (ok)
        survey_transitions(model, notes);
    rule_reader_free(&reader);
    scope_free(&state_scope);
    scope_free(&action_scope);
    ARRAY_FREE(all_states);
    ARRAY_FREE(all_actions);
    return ok;
}

void model_free(Model *model) {
    free(model->name);
    free(model->path);
    names_free(&model->states);
    names_free(&model->actions);
    ARRAY_FREE(model->living);
    ARRAY_FREE(model->unsafe);
    ARRAY_FREE(model->goal);
    free(model->slots);
    ARRAY_FREE(model->start);
    row_store_free(&model->start_counts);
    state_map_free(&model->map);
    state_notes_free(&model->state_notes);
    rules_free(&model->transitions);
    schedule_free(&model->transition_schedule);
    rules_free(&model->policy);
    free(model->policy_label);
    free(model->transition_origin.file);
    free(model->policy_origin.file);
    ARRAY_FREE(model->transition_origin.lines);
    ARRAY_FREE(model->policy_origin.lines);
    *model = (Model){0};
}
