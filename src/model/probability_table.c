#include "safemap/model/probability_table.h"

#include "safemap/base/max_sizes.h"
#include "safemap/model/distribution.h"
#include "safemap/table/fields.h"
#include "safemap/table/table.h"

static const char *const EXPECTED[TABLE_KINDS] = {
    "state,next_state,probability (or lower,upper), and optionally action and time",
    "state,action,probability, and optionally time",
    "state,probability",
};

static const RoleChoices NO_CHOICES;

typedef struct {
    ProbabilityTable *result;
    TableKind kind;
    const Layout *layout;
    int columns[ROLES];
    KeyIndex groups;
    Ints group_of_entry;
    Error *error;
} Reader;

static bool find_columns(void *context, const Table *table, Error *error) {
    Reader *reader = context;
    Place place = {reader->result->path, table->layout.header_line};
    int *column = reader->columns;
    reader->layout = &table->layout;
    for (Role role = 0; role < ROLES; role++) {
        column[role] = NO_COLUMN;
        bool wanted = role != ROLE_ORDER && role != ROLE_EPISODE && role != ROLE_COUNT;
        if (wanted &&
            !role_find(&table->layout.headers, &NO_CHOICES, role, &column[role], place, error))
            return false;
    }
    bool point = column[ROLE_PROBABILITY] != NO_COLUMN;
    bool interval = reader->kind == TABLE_TRANSITIONS && column[ROLE_LOWER] != NO_COLUMN &&
                    column[ROLE_UPPER] != NO_COLUMN;
    Role target = reader->kind == TABLE_TRANSITIONS ? ROLE_NEXT_STATE
                  : reader->kind == TABLE_POLICY    ? ROLE_ACTION
                                                    : ROLE_STATE;
    if (column[ROLE_STATE] == NO_COLUMN || column[target] == NO_COLUMN || point == interval)
        return FAIL(error, place, "this table needs the columns %s; correct its header",
                    EXPECTED[reader->kind]);
    if (point)
        column[ROLE_LOWER] = column[ROLE_UPPER] = column[ROLE_PROBABILITY];
    return true;
}

/* An empty action is that of a chain. */
static bool read_name(Reader *reader, const Record *record, Role role, int *id) {
    TableNames *table = role == ROLE_ACTION ? &reader->result->actions : &reader->result->states;
    const char *field = record_field(record, reader->columns[role]);
    *id = field[0] == '\'' ? NO_NAME : names_find(&table->names, field);
    if (*id != NO_NAME || (role == ROLE_ACTION && reader->kind == TABLE_TRANSITIONS && !*field))
        return true;
    Scope scope = role == ROLE_ACTION ? scope_of_actions(&table->names, NULL, true)
                                      : scope_of_states(&table->names, NULL, true);
    char *name = field_name(field, reader->layout->separator, NULL);
    bool ok =
        scope_find(&scope, name, (Place){reader->result->path, record->line}, id, reader->error);
    if (table->lines.count < table->names.list.count)
        ARRAY_PUSH(table->lines, record->line);
    free(name);
    return ok;
}

static bool read_probability(const Reader *reader, const Record *record, Role role, double *value,
                             Error *error) {
    char *text =
        field_name(record_field(record, reader->columns[role]), reader->layout->separator, NULL);
    /* A probability is never in the thousands, so a comma can only be a decimal one. */
    NumberField number = field_number(text, ';');
    bool ok = probability_parse(*number.text ? number.text : text, value,
                                (Place){reader->result->path, record->line}, error);
    free(text);
    return ok;
}

static bool read_share(const Reader *reader, const Record *record, Entry *entry, Error *error) {
    if (!read_probability(reader, record, ROLE_LOWER, &entry->low, error))
        return false;
    entry->high = entry->low;
    if (reader->columns[ROLE_UPPER] != reader->columns[ROLE_LOWER] &&
        !read_probability(reader, record, ROLE_UPPER, &entry->high, error))
        return false;
    return entry->low <= entry->high || FAIL(error, (Place){reader->result->path, record->line},
                                             "lower is above upper; swap them");
}

static bool read_row(Reader *reader, const Record *record, TableGroup *group, Entry *entry) {
    Place place = {reader->result->path, record->line};
    const char *time = record_field(record, reader->columns[ROLE_TIME]);
    if (!layout_fits(reader->layout, record))
        return FAIL(reader->error, place, "%d field%s where the header has %zu; mend the row",
                    record->count, plural(record->count), reader->layout->headers.count);
    for (int i = 0; i < record->count; i++)
        if (strlen(record_field(record, i)) != record->spans[i].length)
            return FAIL(reader->error, place, "the row holds a NUL character; mend it");
    if (!read_share(reader, record, entry, reader->error))
        return false;
    if (reader->kind == TABLE_START)
        return read_name(reader, record, ROLE_STATE, &entry->target);
    if (*time && !span_parse(field_number(time, reader->layout->separator).text, &group->steps,
                             place, reader->error))
        return false;
    if (*time && group->steps.first != group->steps.last)
        return FAIL(reader->error, place,
                    "a table's time is one step, last, or empty for all other steps; write a row "
                    "for each step");
    if (!read_name(reader, record, ROLE_STATE, &group->state))
        return false;
    if (reader->kind == TABLE_POLICY)
        return read_name(reader, record, ROLE_ACTION, &entry->target);
    return read_name(reader, record, ROLE_ACTION, &group->action) &&
           read_name(reader, record, ROLE_NEXT_STATE, &entry->target);
}

static bool take_record(void *context, const Record *record) {
    Reader *reader = context;
    ProbabilityTable *table = reader->result;
    TableGroup group = {.action = NO_ACTION, .steps = ALL_STEPS, .line = record->line};
    Entry entry = {0};
    if (record_is_blank(record))
        return true;
    if (!read_row(reader, record, &group, &entry))
        return layout_repeats_header(reader->layout, record, &NO_CHOICES) == SAME_HEADER;
    if (table->entries.count >= MAX_ENTRIES)
        return FAIL(reader->error, (Place){table->path, record->line},
                    "more than the limit of %d rows; use a smaller model", MAX_ENTRIES);
    size_t at = key_index_add(
        &reader->groups, (Key){{group.state, group.action, group.steps.first, group.steps.last}});
    if (at == table->groups.count)
        ARRAY_PUSH(table->groups, group);
    table->groups.items[at].count++;
    ARRAY_PUSH(table->entries, entry);
    ARRAY_PUSH(reader->group_of_entry, (int)at);
    return true;
}

/* Brings each group's shares together. */
static void gather(ProbabilityTable *table, const Ints *group_of_entry) {
    size_t end = 0;
    ARRAY_EACH (group, table->groups) {
        group->first = end;
        end += group->count;
        group->count = 0;
    }
    Entry *gathered = NEW(Entry, end);
    for (size_t i = 0; i < group_of_entry->count; i++) {
        TableGroup *group = &table->groups.items[group_of_entry->items[i]];
        gathered[group->first + group->count++] = table->entries.items[i];
    }
    free(table->entries.items);
    table->entries = (Entries){gathered, end, end};
}

bool probability_table_read(ProbabilityTable *table, TableKind kind, const char *path,
                            Error *error) {
    *table = (ProbabilityTable){.path = string_copy(path)};
    Reader reader = {.result = table, .kind = kind, .error = error};
    Table file;
    TableHandlers handlers = {.begin = find_columns, .record = take_record};
    ReadStatus status = table_open(&file, path, SOURCE_WHOLE, &NO_CHOICES, handlers, &reader, error)
                            ? READ_DATA
                            : READ_FAILED;
    while (status != READ_END && status != READ_FAILED)
        status = table_step(&file, error);
    table_close(&file);
    gather(table, &reader.group_of_entry);
    key_index_free(&reader.groups);
    ARRAY_FREE(reader.group_of_entry);
    if (status == READ_END && !table->groups.count)
        return FAIL(error, (Place){path, 0}, "the table has no rows; add some below the header");
    return status == READ_END;
}

void probability_table_free(ProbabilityTable *table) {
    free(table->path);
    names_free(&table->states.names);
    names_free(&table->actions.names);
    ARRAY_FREE(table->states.lines);
    ARRAY_FREE(table->actions.lines);
    ARRAY_FREE(table->groups);
    ARRAY_FREE(table->entries);
    *table = (ProbabilityTable){0};
}
