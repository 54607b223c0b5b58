#include "safemap/model/policy_writer.h"

#include "safemap/base/key_index.h"

typedef struct {
    Span steps;
    int row;
    Ints states;
} Rule;

typedef struct {
    const Rules *policy;
    Names mixtures; /* spelt out, so that equal rows are found */
    Ints row_of_mixture;
    KeyIndex index;
    ARRAY(Rule) rules;
} Grouping;

/* The first row with the same mixture. */
static int representative(Grouping *grouping, int number) {
    const SparseRows *store = &grouping->policy->store;
    if (number < 0)
        return number;
    Text spelling = {0};
    for (int i = 0; i < store->rows.items[number].length; i++) {
        Entry entry = row_entry(store, &store->rows.items[number], i);
        text_addf(&spelling, "%d %a ", entry.target, entry.low);
    }
    size_t id = (size_t)names_add(&grouping->mixtures, text_string(&spelling));
    if (id == grouping->row_of_mixture.count)
        ARRAY_PUSH(grouping->row_of_mixture, number);
    ARRAY_FREE(spelling);
    return grouping->row_of_mixture.items[id];
}

static void add(Grouping *grouping, Span steps, int row, int state) {
    size_t at = key_index_add(&grouping->index, (Key){{steps.first, steps.last, row}});
    if (at == grouping->rules.count)
        ARRAY_PUSH(grouping->rules, (Rule){steps, row, {0}});
    ARRAY_PUSH(grouping->rules.items[at].states, state);
}

/* A state's longest stretch becomes its rule for all steps, and the others override it. */
static void group_state(Grouping *grouping, const Schedule *schedule, int slot, int state,
                        int horizon, int fallback) {
    ARRAY(Rule) stretches = {0};
    size_t longest = 0;
    for (int step = 0; step < horizon; step = ARRAY_LAST(stretches).steps.last + 1) {
        Choices choices = schedule_at(schedule, step, slot);
        int row = choices.count ? representative(grouping, choices.items[0].row) : fallback;
        if (!stretches.count || ARRAY_LAST(stretches).row != row)
            ARRAY_PUSH(stretches, (Rule){{step, step}, row, {0}});
        Span *steps = &ARRAY_LAST(stretches).steps, best = stretches.items[longest].steps;
        steps->last = MIN(schedule_period(schedule, step, slot).last, horizon - 1);
        if (steps->last - steps->first > best.last - best.first)
            longest = stretches.count - 1;
    }
    ARRAY_EACH (stretch, stretches)
        if (stretch == &stretches.items[longest] || stretch->row != stretches.items[longest].row)
            add(grouping, stretch == &stretches.items[longest] ? ALL_STEPS : stretch->steps,
                stretch->row, state);
    ARRAY_FREE(stretches);
}

static void write_rule(YamlWriter *writer, const Model *model, const Rules *policy,
                       const Rule *rule, int horizon) {
    yaml_writer_open(writer, NODE_MAP, true);
    if (rule->states.count < model->living.count) {
        yaml_writer_text(writer, "state");
        yaml_writer_set(writer, &model->states, &rule->states);
    }
    if (rule->steps.last != STEP_FOREVER) {
        char *time;
        if (rule->steps.first == horizon - 1)
            time = string_copy("last");
        else if (rule->steps.first == rule->steps.last)
            time = string_format("%d", rule->steps.first);
        else
            time = string_format("%d..%d", rule->steps.first, rule->steps.last);
        yaml_writer_pair(writer, "time", time);
        free(time);
    }
    yaml_writer_text(writer, "do");
    if (rule->row < 0) {
        yaml_writer_text(writer, policy_keyword(rule->row));
    } else {
        Entries mix = {0};
        for (int i = 0; i < policy->store.rows.items[rule->row].length; i++)
            ARRAY_PUSH(mix, row_entry(&policy->store, &policy->store.rows.items[rule->row], i));
        yaml_writer_entries(writer, &model->actions, &mix);
        ARRAY_FREE(mix);
    }
    yaml_writer_close(writer, NODE_MAP);
}

void policy_write(YamlWriter *writer, const Model *model, const Rules *policy,
                  const Schedule *schedule, int horizon, int fallback) {
    Grouping grouping = {.policy = policy};
    for (int slot = 0; slot < model_living_count(model); slot++)
        group_state(&grouping, schedule, slot, model->living.items[slot], horizon, fallback);
    yaml_writer_open(writer, NODE_LIST, false);
    for (int overriding = 0; overriding < 2; overriding++)
        ARRAY_EACH (rule, grouping.rules)
            if ((rule->steps.last != STEP_FOREVER) == overriding)
                write_rule(writer, model, policy, rule, horizon);
    yaml_writer_close(writer, NODE_LIST);
    ARRAY_EACH (rule, grouping.rules)
        ARRAY_FREE(rule->states);
    ARRAY_FREE(grouping.rules);
    ARRAY_FREE(grouping.row_of_mixture);
    names_free(&grouping.mixtures);
    key_index_free(&grouping.index);
}
