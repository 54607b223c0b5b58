#include "safemap/variables/state_variables.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/output_file.h"
#include "safemap/table/fields.h"
#include "safemap/table/table.h"

/* Ends the name in "name = value", and gives the value; NULL if either is missing. */
static char *cut_value(char *assignment) {
    char *equals = strchr(assignment, '='), *end = equals;
    if (!equals || equals == assignment || !equals[1])
        return NULL;
    while (end > assignment && end[-1] == ' ')
        end--;
    *end = '\0';
    return equals + 1 + strspn(equals + 1, " ");
}

static bool learn_names(StateVariables *variables, Strings *assignments, Place place,
                        Error *error) {
    ARRAY_EACH (assignment, *assignments) {
        if (!cut_value(*assignment))
            return FAIL(error, place,
                        "'%.80s' is not a variable with its value; write, for example, x=1, "
                        "broken=true",
                        *assignment);
        if (names_add(&variables->names, *assignment) >= MAX_COLUMNS)
            return FAIL(error, place, "more than the limit of %d variables; use fewer",
                        MAX_COLUMNS);
    }
    return true;
}

bool state_variables_add(StateVariables *variables, const char *state, const char *text,
                         Place place, Error *error) {
    if (!names_add_new(&variables->states, state))
        return FAIL(error, place, "the state '%.80s' is given variables twice; keep one line",
                    state);
    ARRAY_PUSH(variables->texts, string_copy(text));
    Strings assignments = {0};
    strings_split(&assignments, text, ',');
    bool ok = learn_names(variables, &assignments, place, error);
    strings_free(&assignments);
    return ok;
}

bool state_variables_read_map(StateVariables *variables, const Node *map, Error *error) {
    const Node *wrong = map->kind == NODE_MAP ? NULL : map;
    for (size_t i = 0; !wrong && i < map->items.count; i++)
        if (map->items.items[i]->kind != NODE_TEXT)
            wrong = map->items.items[i];
    if (wrong)
        return FAIL(error, wrong->place,
                    "variables must map each state to a text; write, for example, {0: 'x=1, "
                    "broken=true'}, or name a .csv file");
    bool ok = true;
    for (size_t i = 0; ok && i < map->items.count; i += 2) {
        const Node *key = map->items.items[i];
        char *state = name_canonical(key->text);
        ok =
            state_variables_add(variables, state, map->items.items[i + 1]->text, key->place, error);
        free(state);
    }
    return ok;
}

typedef struct {
    StateVariables *variables;
    const char *path;
    const Layout *layout;
    Error *error;
} Reader;

static bool take_layout(void *context, const Table *table, Error *error) {
    (void)error;
    ((Reader *)context)->layout = &table->layout;
    return true;
}

static bool take_record(void *context, const Record *record) {
    Reader *reader = context;
    const Layout *layout = reader->layout;
    Place place = {reader->path, record->line};
    if (record_is_blank(record))
        return true;
    if (record->fault || !layout_fits(layout, record))
        return FAIL(reader->error, place, "%s",
                    record->fault ? record->fault
                                  : "the row lacks the header's fields, or has more; mend it");
    Text text = {0};
    for (int column = 1; column < (int)layout->headers.count; column++) {
        char *value = field_name(record_field(record, column), layout->separator, NULL);
        if (*value)
            text_addf(&text, "%s%s=%s", text.count ? ", " : "", layout->headers.items[column],
                      value);
        free(value);
    }
    char *state = field_name(record_field(record, 0), layout->separator, NULL);
    bool ok =
        state_variables_add(reader->variables, state, text_string(&text), place, reader->error);
    free(state);
    ARRAY_FREE(text);
    return ok;
}

bool state_variables_read_table(StateVariables *variables, const char *path, Error *error) {
    static const RoleChoices NO_CHOICES;
    Reader reader = {.variables = variables, .path = path, .error = error};
    return table_read(path, (TableHints){.choices = &NO_CHOICES},
                      (TableHandlers){.begin = take_layout, .record = take_record}, &reader, error);
}

static void write_row(FILE *out, const char *first, const Strings *others) {
    field_write_name(out, first);
    ARRAY_EACH (field, *others) {
        fputc(',', out);
        field_write_name(out, *field);
    }
    fputc('\n', out);
}

bool state_variables_write(const StateVariables *variables, const char *path, Error *error) {
    OutputFile file;
    Strings values = {0};
    if (!output_file_open(&file, path, error))
        return false;
    write_row(file.stream, "state", &variables->names.list);
    for (int at = 0; at < names_count(&variables->states); at++) {
        state_variables_values(variables, at, &values);
        write_row(file.stream, names_at(&variables->states, at), &values);
    }
    strings_free(&values);
    return output_file_close(&file, true, error);
}

void state_variables_values(const StateVariables *variables, int at, Strings *values) {
    Strings assignments = {0};
    strings_free(values);
    for (int i = 0; i < names_count(&variables->names); i++)
        ARRAY_PUSH(*values, string_copy(""));
    strings_split(&assignments, variables->texts.items[at], ',');
    ARRAY_EACH (assignment, assignments) {
        char *value = string_copy(cut_value(*assignment));
        string_replace(&values->items[names_find(&variables->names, *assignment)], value);
    }
    strings_free(&assignments);
}

void state_variables_free(StateVariables *variables) {
    names_free(&variables->states);
    strings_free(&variables->texts);
    names_free(&variables->names);
}
