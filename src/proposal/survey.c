/* Reads the sample that a proposal is made from. */
#include "safemap/proposal/survey.h"

#include "safemap/logs/condition.h"
#include "safemap/table/table.h"

enum { MOST_ROWS = 200000, MOST_CELLS = 2000000, MOST_COLUMNS = 2000 };

typedef struct {
    Survey *survey;
    int file;
    bool stopped; /* on purpose */
    Columns columns;
    Deriver deriver;
    Condition *where, *unsafe;
} Sampler;

/* A condition that is at fault is reported when the proposal is tried. */
static Condition *compile(Sampler *sampler, const char *text, const Table *table) {
    Error reported_later;
    return text ? condition_compile(text, &sampler->columns, &table->layout,
                                    &sampler->survey->given->missing, table->label, &reported_later)
                : NULL;
}

static bool same_headers(const Layout *a, const Layout *b) {
    bool same = a->headers.count == b->headers.count;
    for (size_t i = 0; same && i < a->headers.count; i++)
        same = string_equal(a->headers.items[i], b->headers.items[i]);
    return same;
}

static bool begin(void *context, const Table *table, Error *error) {
    Sampler *sampler = context;
    Survey *survey = sampler->survey;
    (void)error;
    if (sampler->file) {
        sampler->stopped = !same_headers(&table->layout, &survey->layout);
        return !sampler->stopped;
    }
    survey->table =
        (Sample){.separator = table->layout.separator, .missing = &survey->given->missing};
    for (int column = 0; column < MIN((int)table->layout.headers.count, MOST_COLUMNS); column++)
        sample_add_column(&survey->table, table->layout.headers.items[column], column);
    columns_init(&sampler->columns, &table->layout);
    sampler->deriver =
        (Deriver){&sampler->columns, &survey->given->missing, .separator = table->layout.separator};
    sampler->where = compile(sampler, survey->given->where, table);
    sampler->unsafe = compile(sampler, survey->given->unsafe_when, table);
    return true;
}

static bool take(void *context, const Record *record) {
    Sampler *sampler = context;
    Survey *survey = sampler->survey;
    Sample *table = &survey->table;
    Error ignored;
    sampler->stopped = table->partial =
        sample_rows(table) >= MIN(MOST_ROWS, MOST_CELLS / sample_width(table));
    if (sampler->stopped)
        return false;
    if (record_is_blank(record) || record->fault ||
        layout_resembles_header(&survey->layout, record))
        return true;
    Record fields = deriver_extend(&sampler->deriver, record);
    if (sampler->where && condition_test(sampler->where, &fields, &ignored) != CONDITION_TRUE)
        return true;
    sample_add_row(table, record);
    ARRAY_PUSH(survey->files, sampler->file);
    ARRAY_PUSH(survey->failures, sampler->unsafe && condition_test(sampler->unsafe, &fields,
                                                                   &ignored) == CONDITION_TRUE);
    ARRAY_PUSH(survey->hashes, (int)record_hash(record, 0));
    return true;
}

/* Whether the first line's field is like those below it. */
static bool fits_column(const Layout *layout, size_t column) {
    const char *first = layout->sample.items[0].fields.items[column];
    Moment moment;
    bool numeric = moment_parse(first, layout->separator, &moment);
    for (size_t row = 1; *first && row < layout->sample.count; row++)
        if (numeric ? moment_parse(stored_record_field(&layout->sample.items[row], (int)column),
                                   layout->separator, &moment)
                    : strings_find(&layout->sample.items[row].fields, first) >= 0)
            return true;
    return false;
}

/* Numbers that count up, as years and steps do, are names. */
static bool starts_with_data(const Layout *layout) {
    if (layout->header_kind != HEADER_NONE || layout->sample.count < 2)
        return false;
    const Strings *first = &layout->sample.items[0].fields;
    size_t fitting = 0, counting = 0, filled = 0;
    for (size_t column = 0; column < first->count; column++) {
        filled += *first->items[column] != '\0';
        fitting += fits_column(layout, column);
        counting +=
            column && is_digit(*first->items[column]) &&
            strtod(first->items[column], NULL) == strtod(first->items[column - 1], NULL) + 1;
    }
    return fitting && 10 * fitting >= 9 * filled && (counting < 2 || counting + 2 < first->count);
}

static bool find_layout(Survey *survey, const char *path, TableHints *hints, Error *error) {
    if (!recipe_has(survey->given, SETTING_HEADER)) {
        TableHints bare = *hints;
        bare.headerless = true;
        if (!table_peek(path, bare, &survey->layout, error))
            return false;
        hints->headerless = starts_with_data(&survey->layout);
        if (hints->headerless)
            survey_propose(survey, SETTING_HEADER, string_copy("false"),
                           "the columns are called 1, 2, 3, ...");
        layout_free(&survey->layout);
    }
    return table_peek(path, *hints, &survey->layout, error);
}

static bool sample_file(Sampler *sampler, const char *path, TableHints hints, Error *error) {
    Table table;
    ReadStatus status = READ_FAILED;
    if (table_open(&table, path, source_is_pipe(path) ? SOURCE_PEEK : SOURCE_WHOLE, hints,
                   (TableHandlers){begin, take, NULL}, sampler, error))
        status = READ_DATA;
    while (status != READ_END && status != READ_FAILED)
        status = table_step(&table, error);
    table_close(&table);
    return status == READ_END || sampler->stopped;
}

static bool read_files(Survey *survey, const LogSpecs *files, Error *error) {
    const char *first = files->items[0].pattern;
    TableHints hints = recipe_hints(survey->given);
    Sampler sampler = {.survey = survey};
    ARRAY_EACH (file, *files)
        if (!survey->takes_pipes && source_is_pipe(file->pattern))
            return FAIL(error, NOWHERE,
                        "a model must name a file, which a pipe is not; save the log first");
    if (propose_matrix(survey, first))
        return true;
    bool ok = find_layout(survey, first, &hints, error);
    for (; ok && sampler.file < (int)files->count && !survey->table.partial; sampler.file++)
        ok = sample_file(&sampler, files->items[sampler.file].pattern, hints, error);
    condition_free(sampler.where);
    condition_free(sampler.unsafe);
    deriver_free(&sampler.deriver);
    columns_free(&sampler.columns);
    return ok && (sample_rows(&survey->table) ||
                  FAIL(error, (Place){first, 0}, "there are no rows to judge by; add some%s",
                       survey->given->where ? ", or check --where" : ""));
}

bool survey_read(Survey *survey, Error *error) {
    const Inputs *inputs = &survey->proposal->inputs;
    LogSpecs specs = {0}, files = {0};
    Notes told_later = {0};
    survey->given = recipe_new();
    for (Role role = 0; role < LOG_ROLES; role++)
        survey->roles[role] = NO_COLUMN;
    bool ok = inputs_apply_to_recipe(inputs, survey->given, error) &&
              log_specs_read(&specs, NULL, inputs, error) &&
              log_specs_expand(&specs, &files, &told_later, error) &&
              read_files(survey, &files, error);
    log_specs_free(&specs);
    log_specs_free(&files);
    notes_free(&told_later);
    return ok;
}

void survey_free(Survey *survey) {
    recipe_free(survey->given);
    layout_free(&survey->layout);
    sample_free(&survey->table);
    lineup_free(&survey->episodes);
    spacing_free(&survey->spacing);
    ARRAY_FREE(survey->files);
    ARRAY_FREE(survey->failures);
    ARRAY_FREE(survey->hashes);
    ARRAY_FREE(survey->end_flags);
}
