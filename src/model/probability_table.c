#include "safemap/model/probability_table.h"

#include "safemap/base/large_arrays.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/base/numerals.h"
#include "safemap/model/distribution.h"
#include "safemap/table/fields.h"
#include "safemap/table/matrix.h"
#include "safemap/table/table.h"

static const char *const EXPECTED[TABLE_KINDS] = {
    ("state,next_state,probability (or lower,upper), and optionally action and time; or to be a "
     "square matrix"),
    "state,action, and optionally probability and time",
    "state,probability",
};

static const RoleChoices NO_CHOICES;

typedef struct {
    ProbabilityTable *result;
    TableKind kind;
    const Layout *layout;
    int columns[ROLES];
    bool understood; /* its header */
    StoredRecords matrix_lines;
    char matrix_separator;
    /* These two stay empty for as long as the rows of each state, and of each group, are together.
     */
    KeyIndex groups;
    Ints group_of_entry;
    ARRAY(bool) has_group; /* for each state */
    Error *error;
} Reader;

static bool find_columns(void *context, const Table *table, Error *error) {
    Reader *reader = context;
    Place place = {reader->result->path, table->layout.header_line};
    int *column = reader->columns;
    reader->layout = &table->layout;
    for (Role role = 0; role < ROLES; role++) {
        column[role] = NO_COLUMN;
        bool wanted =
            role != ROLE_ORDER && role != ROLE_EPISODE && role != ROLE_COUNT && role != ROLE_UNTIL;
        if (wanted &&
            !role_find(&table->layout.headers, &NO_CHOICES, role, &column[role], place, error))
            return false;
    }
    bool point = column[ROLE_PROBABILITY] != NO_COLUMN;
    bool interval = reader->kind == TABLE_TRANSITIONS && column[ROLE_LOWER] != NO_COLUMN &&
                    column[ROLE_UPPER] != NO_COLUMN;
    Role target = ROLE_STATE;
    if (reader->kind == TABLE_TRANSITIONS)
        target = ROLE_NEXT_STATE;
    else if (reader->kind == TABLE_POLICY)
        target = ROLE_ACTION;
    /* A column of weights under another name must not be passed over. */
    size_t named =
        2U + (column[ROLE_TIME] != NO_COLUMN) + header_is_index(table->layout.headers.items[0]);
    bool certain = reader->kind == TABLE_POLICY && table->layout.headers.count == named;
    if (column[ROLE_STATE] == NO_COLUMN || column[target] == NO_COLUMN ||
        (point == interval && !certain))
        return FAIL(error, place, "this table needs the columns %s; correct its header",
                    EXPECTED[reader->kind]);
    reader->understood = true;
    if (!interval)
        column[ROLE_LOWER] = column[ROLE_UPPER] = column[ROLE_PROBABILITY];
    return true;
}

static bool learn_name(Reader *reader, TableNames *table, const char *name, long line, int *id) {
    Scope scope = table == &reader->result->actions ? scope_of_actions(NULL, NULL, true)
                                                    : scope_of_states(NULL, NULL, true);
    return scope_add_to_table(&scope, table, name, (Place){reader->result->path, line}, id,
                              reader->error);
}

/* An empty action is that of a chain. */
static bool read_name(Reader *reader, const Record *record, Role role, int *id) {
    TableNames *table = role == ROLE_ACTION ? &reader->result->actions : &reader->result->states;
    const char *field = record_field(record, reader->columns[role]);
    *id = field[0] == '\'' ? NO_NAME : table_names_find(table, field);
    if (*id != NO_NAME || (role == ROLE_ACTION && reader->kind == TABLE_TRANSITIONS && !*field))
        return true;
    if (numeral_of(field) != NO_NUMERAL)
        return learn_name(reader, table, field, record->line, id);
    char *name = field_name(field, reader->layout->separator, NULL);
    bool ok = learn_name(reader, table, name, record->line, id);
    free(name);
    return ok;
}

static bool read_probability(const Reader *reader, const Record *record, Role role, double *value,
                             Error *error) {
    const char *field = record_field(record, reader->columns[role]);
    if (number_parse_share(field, value) && *value >= 0 && *value <= 1)
        return true;
    char *text = field_name(field, reader->layout->separator, NULL);
    /* A probability is never in the thousands, so a comma can only be a decimal one. */
    NumberField number = field_number(text, ';');
    bool ok = probability_parse(*number.text ? number.text : text, value,
                                (Place){reader->result->path, record->line}, error);
    free(text);
    return ok;
}

static bool read_share(const Reader *reader, const Record *record, Entry *entry, Error *error) {
    entry->low = 1;
    if (reader->columns[ROLE_LOWER] != NO_COLUMN &&
        !read_probability(reader, record, ROLE_LOWER, &entry->low, error))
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
    if (record->fault)
        return FAIL(reader->error, place, "%s", record->fault);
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

static Key key_of(const TableGroup *group) {
    return (Key){{group->state, group->action, group->steps.first, group->steps.last}};
}

/* Whether a row that is not of the last group is sure to start a new one, without an index. */
static bool is_clearly_new(Reader *reader, const TableGroup *group) {
    enum { MOST_SEARCHED = 32 };
    const TableGroups *groups = &reader->result->groups;
    while ((int)reader->has_group.count <= group->state)
        ARRAY_PUSH(reader->has_group, false);
    if (!reader->has_group.items[group->state]) {
        reader->has_group.items[group->state] = true;
        return true;
    }
    size_t searched = 0;
    for (; searched < groups->count && searched < MOST_SEARCHED; searched++) {
        const TableGroup *earlier = &groups->items[groups->count - 1 - searched];
        Key key = key_of(earlier);
        if (earlier->state != group->state)
            break;
        if (keys_equal(&key, key_of(group)))
            return false;
    }
    return searched > 0 && searched < MOST_SEARCHED;
}

static void index_groups(Reader *reader) {
    ARRAY_EACH (group, reader->result->groups) {
        size_t at = key_index_add(&reader->groups, key_of(group));
        for (uint32_t i = 0; i < group->count; i++)
            LARGE_PUSH(reader->group_of_entry, (int)at);
    }
}

/* The position of a row's group, which is the next if it is new. */
static size_t find_group(Reader *reader, const TableGroup *group) {
    const TableGroups *groups = &reader->result->groups;
    Key key = key_of(group);
    if (groups->count && keys_equal(&key, key_of(&ARRAY_LAST(*groups))))
        return groups->count - 1;
    if (!reader->groups.keys.count) {
        if (is_clearly_new(reader, group))
            return groups->count;
        index_groups(reader);
    }
    return key_index_add(&reader->groups, key);
}

static bool add_entry(Reader *reader, TableGroup group, Entry entry) {
    ProbabilityTable *table = reader->result;
    if (table->entries.count >= MAX_ENTRIES)
        return FAIL(reader->error, (Place){table->path, group.line},
                    "more than the limit of %d rows; use a smaller model", MAX_ENTRIES);
    size_t at = find_group(reader, &group);
    group.first = (uint32_t)table->entries.count;
    if (at == table->groups.count)
        LARGE_PUSH(table->groups, group);
    table->groups.items[at].count++;
    LARGE_PUSH(table->entries, entry);
    if (reader->groups.keys.count)
        LARGE_PUSH(reader->group_of_entry, (int)at);
    return true;
}

static bool take_record(void *context, const Record *record) {
    Reader *reader = context;
    TableGroup group = {.action = NO_ACTION, .steps = ALL_STEPS, .line = record->line};
    Entry entry = {0};
    if (record_is_blank(record))
        return true;
    if (!read_row(reader, record, &group, &entry))
        return layout_repeats_header(reader->layout, record, &NO_CHOICES) == SAME_HEADER;
    return add_entry(reader, group, entry);
}

static bool begin_matrix(void *context, const Table *table, Error *error) {
    (void)error;
    ((Reader *)context)->matrix_separator = table->layout.separator;
    return true;
}

static bool take_matrix_line(void *context, const Record *record) {
    Reader *reader = context;
    return matrix_collect(&reader->matrix_lines, record, reader->result->path, reader->error);
}

static bool add_matrix_line(Reader *reader, const Matrix *matrix, size_t from, double scale) {
    TableNames *states = &reader->result->states;
    TableGroup group = {.action = NO_ACTION, .steps = ALL_STEPS, .line = matrix->lines[from].line};
    bool ok = learn_name(reader, states, matrix->from.items[from], group.line, &group.state);
    for (size_t to = 0; ok && to < matrix->to.count; to++) {
        Entry entry = {.low = matrix_number(matrix, from, to) / scale};
        entry.high = entry.low;
        ok = (entry.low >= 0 ||
              FAIL(reader->error, (Place){reader->result->path, group.line},
                   "'%.80s' is not a probability; write a number such as 0.25 or 25%%",
                   matrix_cell(matrix, from, to))) &&
             learn_name(reader, states, matrix->to.items[to], group.line, &entry.target) &&
             (entry.low == 0 || add_entry(reader, group, entry));
    }
    return ok;
}

/* Leaves the error as it is if the file is no matrix either. */
static bool read_matrix(Reader *reader, const char *path) {
    Error *error = reader->error, not_a_matrix;
    Matrix matrix = {0};
    reader->error = &not_a_matrix;
    bool ok = table_read(path, MATRIX_HINTS, (TableHandlers){begin_matrix, take_matrix_line, NULL},
                         reader, &not_a_matrix) &&
              matrix_find(&matrix, &reader->matrix_lines, reader->matrix_separator, path,
                          &not_a_matrix) &&
              strings_find(&matrix.to, matrix.from.items[0]) >= 0;
    reader->error = error;
    double scale = ok ? matrix_probability_scale(&matrix) : 0;
    if (ok && scale == 0)
        ok = FAIL(
            error, (Place){path, 0},
            "the lines of this matrix sum neither to 1 nor to 100; if they are counts, name it "
            "under `logs` with `shape: matrix`, and if the columns sum so, transpose it");
    for (size_t from = 0; ok && from < matrix.from.count; from++)
        ok = add_matrix_line(reader, &matrix, from, scale);
    matrix_free(&matrix);
    stored_records_free(&reader->matrix_lines);
    return ok;
}

/* Brings each group's shares together. */
static void gather(ProbabilityTable *table, const Ints *group_of_entry) {
    uint32_t end = 0;
    ARRAY_EACH (group, table->groups) {
        group->first = end;
        end += group->count;
        group->count = 0;
    }
    Entry *gathered = LARGE_NEW(Entry, end);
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
    TableHandlers handlers = {.begin = find_columns, .record = take_record};
    bool ok = table_read(path, (TableHints){.choices = &NO_CHOICES}, handlers, &reader, error);
    if (!reader.understood && kind == TABLE_TRANSITIONS && !source_is_pipe(path))
        ok = read_matrix(&reader, path);
    if (reader.groups.keys.count)
        gather(table, &reader.group_of_entry);
    ARRAY_FREE(reader.has_group);
    key_index_free(&reader.groups);
    ARRAY_FREE(reader.group_of_entry);
    if (ok && !table->groups.count)
        return FAIL(error, (Place){path, 0}, "the table has no rows; add some below the header");
    return ok;
}

void probability_table_free(ProbabilityTable *table) {
    free(table->path);
    table_names_free(&table->states);
    table_names_free(&table->actions);
    ARRAY_FREE(table->groups);
    ARRAY_FREE(table->entries);
    *table = (ProbabilityTable){0};
}
