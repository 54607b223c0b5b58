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
        state_variables_copy_values(variables, at, &ARRAY_LAST(layout.sample).fields);
    }
    return layout;
}

/* A condition reads few variables, so many states are alike to it, and it is worked out once for
   each of the first combinations of their values. */
enum { MOST_REMEMBERED = 1 << 16 };

typedef struct {
    Condition *condition;
    const StateVariables *variables;
    Ints columns; /* those that it reads */
    Slice *values;
    RecordBuilder builder;
    Text combination;
    Names combinations;
    ARRAY(ConditionResult) results;
} Tester;

static ConditionResult work_out(Tester *tester, Error *fault) {
    record_builder_clear(&tester->builder);
    for (int name = 0; name < names_count(&tester->variables->names); name++)
        record_builder_add(&tester->builder, tester->values[name].start,
                           tester->values[name].length);
    Record record = record_builder_view(&tester->builder, 0);
    return condition_test(tester->condition, &record, fault);
}

static ConditionResult test_state(Tester *tester, int at, Error *fault) {
    state_variables_values(tester->variables, at, tester->values);
    text_clear(&tester->combination);
    ARRAY_EACH (column, tester->columns) {
        Slice value = tester->values[*column];
        text_add_bytes(&tester->combination, value.start, value.length);
        text_add(&tester->combination, ","); /* which no value holds */
    }
    int known = names_find(&tester->combinations, tester->combination.items);
    if (known != NO_NAME)
        return tester->results.items[known];
    ConditionResult result = work_out(tester, fault);
    if (tester->results.count < MOST_REMEMBERED) {
        names_add(&tester->combinations, tester->combination.items);
        ARRAY_PUSH(tester->results, result);
    }
    return result;
}

static void refuse_undecided(const StateVariables *variables, int at, Error *fault) {
    Text room = {0};
    error_set(fault, NOWHERE,
              "it is neither true nor false in the state %.80s (%.200s); look for a value "
              "that is missing or no number, or a division by 0",
              names_at(&variables->states, at),
              valuations_text(variables->valuations, (size_t)at, &room));
    ARRAY_FREE(room);
}

static bool test_states(Condition *condition, const StateVariables *variables, Ints *positions,
                        Error *fault) {
    int names = names_count(&variables->names);
    Tester tester = {.condition = condition, .variables = variables, .values = NEW(Slice, names)};
    condition_columns(condition, &tester.columns);
    ints_sort_unique(&tester.columns);
    /* A column past the variables, such as an item of one, is empty in every state. */
    while (tester.columns.count && ARRAY_LAST(tester.columns) >= names)
        tester.columns.count--;
    bool ok = true;
    for (int at = 0; ok && at < names_count(&variables->states); at++) {
        ConditionResult result = test_state(&tester, at, fault);
        if (result == CONDITION_TRUE)
            ARRAY_PUSH(*positions, at);
        if (result == CONDITION_UNKNOWN || result == CONDITION_BAD_ROW)
            refuse_undecided(variables, at, fault);
        ok = result == CONDITION_TRUE || result == CONDITION_FALSE;
    }
    ARRAY_FREE(tester.columns);
    free(tester.values);
    record_builder_free(&tester.builder);
    ARRAY_FREE(tester.combination);
    names_free(&tester.combinations);
    ARRAY_FREE(tester.results);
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
