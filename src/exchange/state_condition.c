#include "safemap/exchange/state_condition.h"

#include "safemap/logs/condition.h"

/* Every value is what it says; only an absent one is missing. */
static const MissingCodes NO_CODES = {.chosen = true};

/* The variables as a table with a row for each state, which is what conditions read. */
static Layout layout_of(const StateVariables *variables) {
    Layout layout = {.separator = ','};
    strings_append(&layout.headers, &variables->names.list);
    for (int at = 0; at < MIN(names_count(&variables->states), LAYOUT_SAMPLE_ROWS); at++) {
        ARRAY_PUSH(layout.sample, (StoredRecord){0});
        state_variables_values(variables, at, &ARRAY_LAST(layout.sample).fields);
    }
    return layout;
}

static bool test_states(Condition *condition, const StateVariables *variables, Ints *positions,
                        Error *fault) {
    RecordBuilder builder = {0};
    Strings values = {0};
    bool ok = true;
    for (int at = 0; ok && at < names_count(&variables->states); at++) {
        state_variables_values(variables, at, &values);
        record_builder_clear(&builder);
        ARRAY_EACH (value, values)
            record_builder_add(&builder, *value, strlen(*value));
        Record record = record_builder_view(&builder, 0);
        ConditionResult result = condition_test(condition, &record, fault);
        if (result == CONDITION_TRUE)
            ARRAY_PUSH(*positions, at);
        if (result == CONDITION_UNKNOWN || result == CONDITION_BAD_ROW)
            error_set(fault, NOWHERE,
                      "it is neither true nor false in the state %.80s (%.200s); look for a value "
                      "that is missing or no number, or a division by 0",
                      names_at(&variables->states, at), variables->texts.items[at]);
        ok = result == CONDITION_TRUE || result == CONDITION_FALSE;
    }
    strings_free(&values);
    record_builder_free(&builder);
    return ok;
}

bool state_condition_select(const ModelFile *file, Setting setting, Ints *positions, Error *error) {
    const SettingInfo *info = &SETTING_TABLE[setting];
    const Node *text = model_file_get(file, info->key);
    if (!text)
        return true;
    const char *dashes = text->place.line ? "" : "--",
               *name = text->place.line ? info->key : info->flag;
    if (text->kind != NODE_TEXT)
        return FAIL(error, text->place, "%s must be text; put the condition in quotes", name);
    if (!names_count(&file->variables.names))
        return FAIL(error, text->place,
                    "%s%s applies to %sstate variables, and the model has none; %sexport them as a "
                    ".sta file beside a .tra, or as valuations in a .drn, or leave it out",
                    dashes, name, text->place.line ? "" : "logs, and there are none, or to ",
                    text->place.line ? "move it into an entry of `logs`, " : "name a log, ");
    Layout layout = layout_of(&file->variables);
    Columns columns;
    Error fault;
    columns_init(&columns, &layout);
    Condition *condition = condition_compile(text->text, &columns, &layout, &NO_CODES,
                                             "the states' variables", &fault);
    bool ok = condition && test_states(condition, &file->variables, positions, &fault);
    condition_free(condition);
    columns_free(&columns);
    layout_free(&layout);
    return ok ||
           FAIL(error, text->place, "%s%s \"%.200s\": %s", dashes, name, text->text, fault.message);
}
