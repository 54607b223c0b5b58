#include "safemap/variables/state_variables.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/numerals.h"
#include "safemap/base/output_file.h"
#include "safemap/table/fields.h"
#include "safemap/table/table.h"

/* "name = value"; the value is empty unless there are both. */
typedef struct {
    Slice whole, name, value;
} Assignment;

static Slice trimmed(const char *start, const char *end) {
    while (start < end && *start == ' ')
        start++;
    while (end > start && end[-1] == ' ')
        end--;
    return (Slice){start, (size_t)(end - start)};
}

/* Takes the next of those between the commas of a text. False at its end. */
static bool next_assignment(const char **rest, Assignment *assignment) {
    const char *start = *rest + strspn(*rest, ", "), *end = start + strcspn(start, ",");
    const char *equals = memchr(start, '=', (size_t)(end - start));
    *rest = end;
    *assignment = (Assignment){.whole = trimmed(start, end)};
    if (equals && equals > start) {
        assignment->name = trimmed(start, equals);
        assignment->value = trimmed(equals + 1, end);
    }
    return end > start;
}

static int find_name(const StateVariables *variables, Slice name) {
    return names_find_bytes(&variables->names, name.start, name.length);
}

static bool learn_names(StateVariables *variables, const char *text, Place place, Error *error) {
    for (Assignment assignment; next_assignment(&text, &assignment);) {
        if (!assignment.value.length)
            return FAIL(error, place,
                        "'%.*s' is not a variable with its value; write, for example, x=1, "
                        "broken=true",
                        (int)MIN(assignment.whole.length, 80), assignment.whole.start);
        if (find_name(variables, assignment.name) != NO_NAME)
            continue;
        char *name = string_slice(assignment.name.start, assignment.name.length);
        int id = names_add(&variables->names, name);
        free(name);
        if (id >= MAX_COLUMNS)
            return FAIL(error, place, "more than the limit of %d variables; use fewer",
                        MAX_COLUMNS);
    }
    return true;
}

/* All tuples have the same names, so only the first can teach any. */
static bool learn_from(StateVariables *variables, size_t at, Place place, Error *error) {
    bool tuple = valuations_tuple(variables->valuations, at);
    if (tuple && variables->name_of_column.count)
        return true;
    Text room = {0};
    bool ok =
        learn_names(variables, valuations_text(variables->valuations, at, &room), place, error);
    ARRAY_FREE(room);
    if (tuple)
        ARRAY_EACH (column, *valuations_columns(variables->valuations))
            ARRAY_PUSH(variables->name_of_column, names_find(&variables->names, *column));
    return ok;
}

/* Gives a state the valuation that was added last. */
static bool add_state(StateVariables *variables, const char *state, Place place, Error *error) {
    if (!names_add_new(&variables->states, state))
        return FAIL(error, place, "the state '%.80s' is given variables twice; keep one line",
                    state);
    return learn_from(variables, variables->states.list.count - 1, place, error);
}

bool state_variables_adopt(StateVariables *variables, Valuations *valuations, Place place,
                           Error *error) {
    variables->valuations = valuations_hold(valuations);
    for (int state = 0; state < (int)valuations_count(valuations); state++)
        if (!add_state(variables, numeral_text(state), place, error))
            return false;
    return true;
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
    variables->valuations = valuations_new();
    for (size_t i = 0; ok && i < map->items.count; i += 2) {
        const Node *key = map->items.items[i];
        char *state = name_canonical(key->text);
        valuations_add_text(variables->valuations, map->items.items[i + 1]->text);
        ok = add_state(variables, state, key->place, error);
        free(state);
    }
    return ok;
}

typedef struct {
    StateVariables *variables;
    const char *path;
    const Layout *layout;
    Text text;
    Error *error;
} Reader;

static bool take_layout(void *context, const Table *table, Error *error) {
    (void)error;
    Reader *reader = context;
    const Strings *headers = &table->layout.headers;
    reader->layout = &table->layout;
    if (headers->count > 1)
        valuations_set_columns(
            reader->variables->valuations,
            &(Strings){.items = headers->items + 1, .count = headers->count - 1});
    return true;
}

/* Plain values are canonical names as they stand. */
static bool add_as_tuple(Reader *reader, const Record *record) {
    int columns = (int)reader->layout->headers.count;
    if (columns < 2 || record->count < columns)
        return false;
    size_t length = 0;
    for (int column = 1; column < columns; column++)
        length += record->spans[column].length + 1;
    ARRAY_RESERVE(reader->text, length);
    char *out = reader->text.items;
    for (int column = 1; column < columns; column++) {
        for (const char *field = record_field(record, column); *field;)
            *out++ = *field++;
        *out++ = ',';
    }
    return valuations_add_tuple(
        reader->variables->valuations,
        (Slice){reader->text.items, (size_t)(out - reader->text.items - 1)});
}

static void add_as_text(Reader *reader, const Record *record) {
    const Layout *layout = reader->layout;
    text_clear(&reader->text);
    for (int column = 1; column < (int)layout->headers.count; column++) {
        char *value = field_name(record_field(record, column), layout->separator, NULL);
        if (*value) {
            text_add(&reader->text, reader->text.count ? ", " : "");
            text_add(&reader->text, layout->headers.items[column]);
            text_add(&reader->text, "=");
            text_add(&reader->text, value);
        }
        free(value);
    }
    valuations_add_text(reader->variables->valuations, reader->text.items);
}

static bool take_record(void *context, const Record *record) {
    Reader *reader = context;
    Place place = {reader->path, record->line};
    if (record_is_blank(record))
        return true;
    if (record->fault || !layout_fits(reader->layout, record))
        return FAIL(reader->error, place, "%s",
                    record->fault ? record->fault
                                  : "the row lacks the header's fields, or has more; mend it");
    if (!add_as_tuple(reader, record))
        add_as_text(reader, record);
    const char *field = record_field(record, 0);
    if (numeral_of(field) != NO_NUMERAL)
        return add_state(reader->variables, field, place, reader->error);
    char *state = field_name(field, reader->layout->separator, NULL);
    bool ok = add_state(reader->variables, state, place, reader->error);
    free(state);
    return ok;
}

bool state_variables_read_table(StateVariables *variables, const char *path, Error *error) {
    static const RoleChoices NO_CHOICES;
    Reader reader = {.variables = variables, .path = path, .error = error};
    variables->valuations = valuations_new();
    bool ok =
        table_read(path, (TableHints){.choices = &NO_CHOICES},
                   (TableHandlers){.begin = take_layout, .record = take_record}, &reader, error);
    ARRAY_FREE(reader.text);
    return ok;
}

static void write_row(FILE *out, const char *first, const Strings *others) {
    field_write_name(out, first);
    ARRAY_EACH (field, *others) {
        fputc(',', out);
        field_write_name(out, *field);
    }
    fputc('\n', out);
}

static bool columns_are_the_names(const StateVariables *variables) {
    bool same = variables->name_of_column.count == variables->names.list.count;
    for (int column = 0; same && column < (int)variables->name_of_column.count; column++)
        same = variables->name_of_column.items[column] == column;
    return same;
}

/* A value that starts with a minus may need a guard against spreadsheets, unless it is a number. */
static bool is_ready_for_table(const char *tuple) {
    for (const char *minus = tuple; (minus = strchr(minus, '-'));) {
        size_t digits = strspn(++minus, "0123456789");
        if (!digits || (minus[digits] && minus[digits] != ','))
            return false;
    }
    return true;
}

bool state_variables_write(const StateVariables *variables, const char *path, Error *error) {
    OutputFile file;
    Strings values = {0};
    if (!output_file_open(&file, path, error))
        return false;
    write_row(file.stream, "state", &variables->names.list);
    bool tuples_fit = columns_are_the_names(variables);
    for (int at = 0; at < names_count(&variables->states); at++) {
        const char *tuple = valuations_tuple(variables->valuations, (size_t)at);
        if (tuples_fit && tuple && is_ready_for_table(tuple)) {
            field_write_name(file.stream, names_at(&variables->states, at));
            fputc(',', file.stream);
            fputs(tuple, file.stream);
            fputc('\n', file.stream);
        } else {
            state_variables_copy_values(variables, at, &values);
            write_row(file.stream, names_at(&variables->states, at), &values);
        }
    }
    strings_free(&values);
    return output_file_close(&file, true, error);
}

void state_variables_values(const StateVariables *variables, int at, Slice *values) {
    for (int name = 0; name < names_count(&variables->names); name++)
        values[name] = (Slice){"", 0};
    const char *rest = valuations_tuple(variables->valuations, (size_t)at);
    if (!rest) {
        rest = valuations_text(variables->valuations, (size_t)at, NULL);
        for (Assignment assignment; next_assignment(&rest, &assignment);)
            values[find_name(variables, assignment.name)] = assignment.value;
        return;
    }
    ARRAY_EACH (name, variables->name_of_column) {
        const char *start = rest;
        while (*rest && *rest != ',')
            rest++;
        values[*name] = (Slice){start, (size_t)(rest++ - start)};
    }
}

void state_variables_copy_values(const StateVariables *variables, int at, Strings *values) {
    Slice *slices = NEW(Slice, names_count(&variables->names));
    state_variables_values(variables, at, slices);
    strings_free(values);
    for (int name = 0; name < names_count(&variables->names); name++)
        ARRAY_PUSH(*values, string_slice(slices[name].start, slices[name].length));
    free(slices);
}

void state_variables_free(StateVariables *variables) {
    names_free(&variables->states);
    valuations_free(variables->valuations);
    names_free(&variables->names);
    ARRAY_FREE(variables->name_of_column);
    variables->valuations = NULL;
}
