#include "safemap/model/rule_reader.h"

#include "safemap/base/large_arrays.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/path.h"

static const char *const TRANSITION_KEYS[] = {"from", "action", "time", "to", NULL};
static const char *const POLICY_KEYS[] = {"state", "time", "do", NULL};

static DistributionRules rules_for(const RuleReader *reader, TableKind kind) {
    bool transitions = kind == TABLE_TRANSITIONS;
    const Ints *unsafe = &reader->model->unsafe;
    return (DistributionRules){kind == TABLE_POLICY ? reader->actions : reader->states, transitions,
                               transitions && unsafe->count ? unsafe->items[0] : NO_NAME,
                               reader->notes};
}

/* Gives the row to every living state in `from`, for every span and action in `chosen`. */
static bool assign(RuleReader *reader, Rules *rules, int row, Place place) {
    const Model *model = reader->model;
    double added = (double)reader->from.count * (double)reader->spans.count *
                   (double)reader->chosen.count *
                   (row < 0 ? 1 : rules->store.rows.items[row].length);
    if ((double)reader->expanded + added > MAX_ENTRIES)
        return FAIL(reader->error, place,
                    "over the limit of %d entries once groups are expanded; use fewer states or "
                    "sparser rules",
                    MAX_ENTRIES);
    reader->expanded += (size_t)added;
    if (added == 0)
        notes_add(reader->notes, place, "this rule covers no cell");
    RuleOrigin *origin =
        rules == &model->policy ? &reader->model->policy_origin : &reader->model->transition_origin;
    if (!origin->file)
        origin->file = string_copy(place.file);
    while (origin->lines.count < rules->store.rows.count)
        ARRAY_PUSH(origin->lines, place.line);
    ARRAY_EACH (state, reader->from)
        for (size_t i = 0; model_is_living(model, *state) && i < reader->spans.count; i++)
            ARRAY_EACH (action, reader->chosen)
                rules_assign(rules, (Assignment){model->slots[*state], reader->spans.items[i],
                                                 *action, row});
    return true;
}

static void choose_only(Ints *ids, int id) {
    ids->count = 0;
    ARRAY_PUSH(*ids, id);
}

/* Reads which cells a rule covers; a NULL rule covers all. */
static bool read_cells(RuleReader *reader, const Node *rule, const char *state_key) {
    const Node *states = node_get(rule, state_key), *action = node_get(rule, "action");
    choose_only(&reader->chosen, NO_ACTION);
    reader->from.count = 0;
    for (size_t i = 0; !states && i < reader->model->living.count; i++)
        LARGE_PUSH(reader->from, reader->model->living.items[i]);
    return (!states || scope_read_set(reader->states, states, &reader->from, reader->error)) &&
           (!action || scope_read_set(reader->actions, action, &reader->chosen, reader->error)) &&
           spans_read(node_get(rule, "time"), &reader->spans, reader->error);
}

static bool read_rule(RuleReader *reader, const Node *rule, TableKind kind) {
    bool policy = kind == TABLE_POLICY;
    Rules *rules = policy ? &reader->model->policy : &reader->model->transitions;
    const char *key = policy ? "do" : "to";
    if (!node_check_keys(rule, policy ? POLICY_KEYS : TRANSITION_KEYS,
                         policy ? "a policy rule" : "a transition rule", reader->error))
        return false;
    const Node *distribution = node_get(rule, key);
    if (!distribution)
        return FAIL(reader->error, rule->place,
                    "the rule has no `%s`; add, for example, %s: {a: 0.9, b: 0.1}", key, key);
    if (!read_cells(reader, rule, policy ? "state" : "from"))
        return false;
    int keyword =
        policy && !distribution->literal ? string_index(POLICY_NAMES, distribution->text) : -1;
    if (keyword >= 0)
        return assign(reader, rules, -1 - keyword, rule->place);
    DistributionRules sums = rules_for(reader, kind);
    return distribution_read(&sums, distribution, &reader->entries, reader->error) &&
           assign(reader, rules, row_store_add(&rules->store, &reader->entries), rule->place);
}

/* A table, and the model's ids of its names. */
typedef struct {
    const ProbabilityTable *table;
    TableKind kind;
    Ints states, actions;
    /* Groups whose names differ only in case are one. These two are NULL if there are no such. */
    uint32_t *next_part; /* for each group another of the same cell, or 0 */
    bool *is_later_part;
} TableView;

/* Sets *merges if two of the names are the same to the model. */
static bool translate_names(RuleReader *reader, Scope *scope, const TableNames *names,
                            const char *path, Ints *ids, bool *merges) {
    bool *taken = NEW(bool, names_count(scope->names)), ok = true;
    LARGE_RESERVE(*ids, names->list.count);
    for (size_t i = 0; i < names->list.count; i++) {
        TableName name = names->list.items[i];
        int id = NO_NAME;
        ok = scope_find(scope, name.text, (Place){path, name.line}, &id, reader->error);
        if (!ok)
            break;
        *merges = *merges || taken[id];
        taken[id] = true;
        ARRAY_PUSH(*ids, id);
    }
    free(taken);
    return ok;
}

static int action_of(const TableView *view, const TableGroup *group) {
    return group->action == NO_ACTION ? NO_ACTION : view->actions.items[group->action];
}

static void link_parts(TableView *view) {
    const TableGroups *groups = &view->table->groups;
    uint32_t *leaders = NEW(uint32_t, groups->count);
    KeyIndex cells = {0};
    view->next_part = NEW(uint32_t, groups->count);
    view->is_later_part = NEW(bool, groups->count);
    for (uint32_t i = 0; i < groups->count; i++) {
        const TableGroup *group = &groups->items[i];
        size_t before = cells.keys.count;
        size_t at =
            key_index_add(&cells, (Key){{view->states.items[group->state], action_of(view, group),
                                         group->steps.first, group->steps.last}});
        if (at == before) {
            leaders[at] = i;
        } else {
            view->is_later_part[i] = true;
            view->next_part[i] = view->next_part[leaders[at]];
            view->next_part[leaders[at]] = i;
        }
    }
    key_index_free(&cells);
    free(leaders);
}

static void collect_entries(const TableView *view, size_t part, Entries *entries) {
    const Ints *targets = view->kind == TABLE_POLICY ? &view->actions : &view->states;
    entries->count = 0;
    do {
        Entries own = table_group_entries(&view->table->groups.items[part], &view->table->entries);
        ARRAY_EACH (entry, own)
            ARRAY_PUSH(*entries, (Entry){targets->items[entry->target], entry->low, entry->high});
        part = view->next_part ? view->next_part[part] : 0;
    } while (part);
}

static bool read_group(RuleReader *reader, const TableView *view, size_t at) {
    const TableGroup *group = &view->table->groups.items[at];
    Place place = {view->table->path, group->line};
    TableKind kind = view->kind;
    if (kind != TABLE_START && !model_is_living(reader->model, view->states.items[group->state]))
        return true;
    collect_entries(view, at, &reader->entries);
    DistributionRules sums = rules_for(reader, kind);
    if (!distribution_settle(&sums, &reader->entries, place, reader->error))
        return false;
    if (kind == TABLE_START)
        return true;
    choose_only(&reader->from, view->states.items[group->state]);
    choose_only(&reader->chosen, action_of(view, group));
    reader->spans.count = 0;
    ARRAY_PUSH(reader->spans, group->steps);
    Rules *rules = kind == TABLE_POLICY ? &reader->model->policy : &reader->model->transitions;
    return assign(reader, rules, row_store_add(&rules->store, &reader->entries), place);
}

/* The order of a table's rows means nothing, so those for all steps go first, for those of single
   steps to replace. */
static bool read_groups(RuleReader *reader, const TableView *view) {
    const TableGroups *groups = &view->table->groups;
    for (int timed = 0; timed < 2; timed++)
        for (size_t at = 0; at < groups->count; at++)
            if ((groups->items[at].steps.last != STEP_FOREVER) == timed &&
                !(view->is_later_part && view->is_later_part[at]) && !read_group(reader, view, at))
                return false;
    return true;
}

/* Arrays that grow by copying would take twice the memory for a moment. */
static void make_room(Rules *rules, RuleOrigin *origin, const ProbabilityTable *table) {
    LARGE_RESERVE(rules->store.rows, table->groups.count);
    LARGE_RESERVE(rules->store.targets, table->entries.count);
    LARGE_RESERVE(rules->store.weights, table->entries.count);
    LARGE_RESERVE(rules->assignments, table->groups.count);
    LARGE_RESERVE(origin->lines, table->groups.count);
}

static bool read_table(RuleReader *reader, TableKind kind) {
    const ProbabilityTable *table = &reader->file->tables[kind];
    TableView view = {.table = table, .kind = kind};
    if (kind == TABLE_TRANSITIONS)
        make_room(&reader->model->transitions, &reader->model->transition_origin, table);
    bool merges = false;
    bool ok = translate_names(reader, reader->states, &table->states, table->path, &view.states,
                              &merges) &&
              translate_names(reader, reader->actions, &table->actions, table->path, &view.actions,
                              &merges);
    if (ok && merges)
        link_parts(&view);
    ok = ok && read_groups(reader, &view);
    ARRAY_FREE(view.states);
    ARRAY_FREE(view.actions);
    free(view.next_part);
    free(view.is_later_part);
    return ok;
}

static bool read_rules(RuleReader *reader, const Node *rules, TableKind kind) {
    if (node_is_file(rules))
        return read_table(reader, kind);
    if (rules->kind == NODE_TEXT)
        return FAIL(reader->error, rules->place,
                    "%s cannot be '%.80s'; give %sa list of rules or a .csv file",
                    kind == TABLE_POLICY ? "policy" : "transitions", rules->text,
                    kind == TABLE_POLICY ? "logged, uniform, safest, riskiest, " : "");
    for (size_t i = 0; i < node_count(rules); i++)
        if (!read_rule(reader, node_item(rules, i), kind))
            return false;
    return true;
}

bool rule_reader_transitions(RuleReader *reader) {
    const Node *rules = model_file_get(reader->file, "transitions");
    reader->model->has_transitions = rules && node_count(rules);
    return !rules || read_rules(reader, rules, TABLE_TRANSITIONS);
}

static bool read_base_policy(RuleReader *reader) {
    const Node *rules = model_file_get(reader->file, "policy");
    Model *model = reader->model;
    if (!rules)
        return true;
    int keyword = string_index(POLICY_NAMES, rules->text);
    model->policy_label = string_copy(rules->kind == NODE_TEXT ? path_base(rules->text) : "rules");
    model->policy_forced = !rules->place.line && !node_is_word(rules, "logged");
    if (keyword < 0)
        return read_rules(reader, rules, TABLE_POLICY);
    return read_cells(reader, NULL, "state") &&
           assign(reader, &model->policy, -1 - keyword, rules->place);
}

/* An edit stays at its steps whatever the horizon, so `last` can only end a range. */
static bool read_policy_edit(RuleReader *reader, const Node *rule) {
    Model *model = reader->model;
    size_t first = model->policy.assignments.count, lines = model->policy_origin.lines.count;
    if (!read_rule(reader, rule, TABLE_POLICY))
        return false;
    model->policy_origin.lines.count = lines; /* those are lines of another file */
    for (size_t i = first; i < model->policy.assignments.count; i++) {
        Span *steps = &model->policy.assignments.items[i].steps;
        if (steps->first == STEP_LAST)
            return FAIL(reader->error, rule->place,
                        "an edit cannot be at the time `last`; give the step's number, or put the "
                        "rule under `policy`");
        steps->last = steps->last == STEP_LAST ? STEP_FOREVER : steps->last;
        model->policy_edit_count++;
    }
    return true;
}

bool rule_reader_policy(RuleReader *reader) {
    const Node *edits = model_file_get(reader->file, POLICY_EDITS_KEY);
    bool ok = read_base_policy(reader);
    for (size_t i = 0; ok && edits && i < node_count(edits); i++)
        ok = read_policy_edit(reader, node_item(edits, i));
    return ok;
}

bool rule_reader_start(RuleReader *reader) {
    const Node *start = model_file_get(reader->file, "start");
    DistributionRules sums = rules_for(reader, TABLE_START);
    reader->model->start_logged = model_file_starts_as_logged(reader->file) &&
                                  name_matcher_find(&reader->states->matcher, "logged") == NO_NAME;
    if (!start || reader->model->start_logged)
        return true;
    if (!(node_is_file(start) ? read_table(reader, TABLE_START)
                              : distribution_read(&sums, start, &reader->entries, reader->error)))
        return false;
    ARRAY_COPY(reader->model->start, reader->entries);
    return true;
}

void rule_reader_free(RuleReader *reader) {
    ARRAY_FREE(reader->entries);
    ARRAY_FREE(reader->from);
    ARRAY_FREE(reader->chosen);
    ARRAY_FREE(reader->spans);
}
