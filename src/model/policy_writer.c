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

static void write_time(YamlWriter *writer, Span steps) {
    char *time;
    if (steps.last == STEP_FOREVER)
        time = string_format("%d..last", steps.first);
    else if (steps.first == steps.last)
        time = string_format("%d", steps.first);
    else
        time = string_format("%d..%d", steps.first, steps.last);
    yaml_writer_pair(writer, "time", time);
    free(time);
}

static void write_choice(YamlWriter *writer, const Model *model, const SparseRows *store, int row) {
    yaml_writer_text(writer, "do");
    if (row < 0) {
        yaml_writer_text(writer, policy_keyword(row));
        return;
    }
    Entries mix = {0};
    for (int i = 0; i < store->rows.items[row].length; i++)
        ARRAY_PUSH(mix, row_entry(store, &store->rows.items[row], i));
    yaml_writer_entries(writer, &model->actions, &mix);
    ARRAY_FREE(mix);
}

void policy_write(YamlWriter *writer, const Model *model, const Rules *edits, const Ints *positions,
                  bool names_all) {
    Grouping grouping = {.policy = edits};
    ARRAY_EACH (at, *positions) {
        const Assignment *edit = &edits->assignments.items[*at];
        add(&grouping, edit->steps, representative(&grouping, edit->row),
            model->living.items[edit->slot]);
    }
    yaml_writer_open(writer, NODE_LIST, false);
    ARRAY_EACH (rule, grouping.rules) {
        yaml_writer_open(writer, NODE_MAP, true);
        if (names_all || rule->states.count < model->living.count) {
            yaml_writer_text(writer, "state");
            yaml_writer_set(writer, &model->states, &rule->states);
        }
        if (rule->steps.first || rule->steps.last != STEP_FOREVER)
            write_time(writer, rule->steps);
        if (rule->row != POLICY_UNEDITED)
            write_choice(writer, model, &edits->store, rule->row);
        yaml_writer_close(writer, NODE_MAP);
        ARRAY_FREE(rule->states);
    }
    yaml_writer_close(writer, NODE_LIST);
    ARRAY_FREE(grouping.rules);
    ARRAY_FREE(grouping.row_of_mixture);
    names_free(&grouping.mixtures);
    key_index_free(&grouping.index);
}
