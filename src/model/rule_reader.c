#include "safemap/model/rule_reader.h"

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
        ARRAY_PUSH(reader->from, reader->model->living.items[i]);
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

static bool translate_names(RuleReader *reader, Scope *scope, const TableNames *names,
                            const char *path, Ints *ids) {
    for (int i = 0; i < names_count(&names->names); i++) {
        int id = NO_NAME;
        if (!scope_find(scope, names_at(&names->names, i), (Place){path, names->lines.items[i]},
                        &id, reader->error))
            return false;
        ARRAY_PUSH(*ids, id);
    }
    return true;
}

/* `siblings` leads from each group to the next of the same cell, or to 0. */
static bool read_group(RuleReader *reader, TableKind kind, size_t first, const size_t *siblings,
                       const Ints *states, const Ints *actions) {
    const ProbabilityTable *table = &reader->file->tables[kind];
    const TableGroup *group = &table->groups.items[first];
    Place place = {table->path, group->line};
    if (kind != TABLE_START && !model_is_living(reader->model, states->items[group->state]))
        return true;
    reader->entries.count = 0;
    for (const TableGroup *part = group; part;
         part = siblings[first] ? &table->groups.items[first = siblings[first]] : NULL)
        for (size_t i = 0; i < part->count; i++) {
            Entry entry = table->entries.items[part->first + i];
            entry.target = (kind == TABLE_POLICY ? actions : states)->items[entry.target];
            ARRAY_PUSH(reader->entries, entry);
        }
    DistributionRules sums = rules_for(reader, kind);
    if (!distribution_settle(&sums, &reader->entries, place, reader->error))
        return false;
    if (kind == TABLE_START)
        return true;
    choose_only(&reader->from, states->items[group->state]);
    choose_only(&reader->chosen,
                group->action == NO_ACTION ? NO_ACTION : actions->items[group->action]);
    reader->spans.count = 0;
    ARRAY_PUSH(reader->spans, group->steps);
    Rules *rules = kind == TABLE_POLICY ? &reader->model->policy : &reader->model->transitions;
    return assign(reader, rules, row_store_add(&rules->store, &reader->entries), place);
}

/* Groups whose names differ only in case are one. The order of a table's rows means nothing, so
   those for all steps go first, for those of single steps to replace. */
static bool read_groups(RuleReader *reader, TableKind kind, const Ints *states,
                        const Ints *actions) {
    const ProbabilityTable *table = &reader->file->tables[kind];
    size_t *siblings = NEW(size_t, table->groups.count),
           *leaders = NEW(size_t, table->groups.count);
    KeyIndex cells = {0};
    for (size_t i = 0; i < table->groups.count; i++) {
        const TableGroup *group = &table->groups.items[i];
        size_t before = cells.keys.count;
        size_t at = key_index_add(
            &cells, (Key){{states->items[group->state],
                           group->action == NO_ACTION ? NO_ACTION : actions->items[group->action],
                           group->steps.first, group->steps.last}});
        if (at == before) {
            leaders[at] = i;
        } else {
            siblings[i] = siblings[leaders[at]];
            siblings[leaders[at]] = i;
        }
    }
    bool ok = true;
    for (int timed = 0; timed < 2; timed++)
        for (size_t at = 0; ok && at < cells.keys.count; at++)
            if ((table->groups.items[leaders[at]].steps.last != STEP_FOREVER) == timed)
                ok = read_group(reader, kind, leaders[at], siblings, states, actions);
    key_index_free(&cells);
    free(siblings);
    free(leaders);
    return ok;
}

static bool read_table(RuleReader *reader, TableKind kind) {
    const ProbabilityTable *table = &reader->file->tables[kind];
    Ints states = {0}, actions = {0};
    ARRAY_RESERVE(states, table->states.lines.count);
    ARRAY_RESERVE(actions, table->actions.lines.count);
    bool ok = translate_names(reader, reader->states, &table->states, table->path, &states) &&
              translate_names(reader, reader->actions, &table->actions, table->path, &actions);
    ok = ok && read_groups(reader, kind, &states, &actions);
    ARRAY_FREE(states);
    ARRAY_FREE(actions);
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
