#include "safemap/logs/row_decoder.h"

#include "safemap/base/number.h"
#include "safemap/logs/shapes.h"
#include "safemap/logs/stray_quotes.h"
#include "safemap/table/fields.h"

#include <assert.h>

const char *lack_describe(Lack lack, char text[static 80]) {
    if (lack < LACKS_TEST)
        snprintf(text, 80, "the %s is missing", ROLE_NAMES[lack]);
    else
        snprintf(text, 80, "a value that `%s` needs is missing",
                 SETTING_TABLE[ROW_TEST_SETTINGS[lack - LACKS_TEST]].key);
    return text;
}

void row_decoder_init(RowDecoder *decoder, const LogSink *sink, const Deriver *deriver) {
    const LogOptions *options = sink->options;
    *decoder = (RowDecoder){
        .sink = *sink,
        .file = log_sink_file(sink),
        .deriver = deriver,
        .kinds = {&sink->data->states, .vocabulary = options->states},
        .keep_steps = options->keep_steps,
        .states = {&sink->data->states, options->states, "state", MAX_STATES,
                   .matcher = {.names = &options->states->names}},
        .actions = {&sink->data->actions, options->actions, "action", MAX_ACTIONS,
                    .matcher = {.names = &options->actions->names}},
    };
}

void name_column_free(NameColumn *column) {
    name_matcher_free(&column->matcher);
    name_cache_free(&column->cache);
}

void row_decoder_free(RowDecoder *decoder) {
    name_column_free(&decoder->states);
    name_column_free(&decoder->actions);
    state_kinds_free(&decoder->kinds);
}

void row_decoder_refuse(RowDecoder *decoder, const char *format, ...) {
    if (*decoder->bad && !decoder->fatal)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(decoder->bad, sizeof decoder->bad, format, arguments);
    va_end(arguments);
}

bool row_decoder_begin(RowDecoder *decoder, const Record *record) {
    const Layout *layout = &decoder->file->layout;
    decoder->bad[0] = '\0';
    decoder->lack = LACKS_NOTHING;
    bool short_episode = shape_class(decoder->file->format.shape)->has_short_rows &&
                         record->count < (int)layout->headers.count;
    if (record->fault)
        row_decoder_refuse(decoder, "%s", record->fault);
    else if (!short_episode && !layout_fits(layout, record))
        row_decoder_refuse(decoder, "%d field%s where the %s %zu; mend the row", record->count,
                           plural(record->count),
                           layout->header_kind == HEADER_NONE ? "longest of the first rows has"
                                                              : "header has",
                           layout->headers.count);
    else if (record->multiline && stray_quote_hides_rows(decoder, record))
        row_decoder_refuse(decoder, "a quoted field runs over lines that look like rows of the "
                                    "log; remove the stray quote");
    return !*decoder->bad;
}

/* The field in canonical form, or NULL if it is bad. */
static char *clean_field(RowDecoder *decoder, const Record *record, int column, Role role) {
    const char *field = record_field(record, column);
    if (strlen(field) == record->spans[column].length &&
        record->spans[column].length <= MAX_NAME_BYTES)
        return field_name(field, decoder->file->layout.separator, &decoder->file->legacy_text);
    row_decoder_refuse(decoder, "the %s holds a NUL character or is over %d bytes; mend the row",
                       ROLE_NAMES[role], MAX_NAME_BYTES);
    return NULL;
}

/* Whether the name is that of a condition's terminal state, though the model has it as another. */
static bool is_reserved(RowDecoder *decoder, const char *name) {
    assert(decoder->states.vocabulary);
    if (!decoder->states.vocabulary->has_recipe_terminals)
        return false;
    bool unsafe = string_equal(name, UNSAFE_STATE);
    return (unsafe || string_equal(name, GOAL_STATE)) &&
           !(decoder->file->format.holds_counts && recipe_is_plain(decoder->file->spec.recipe)) &&
           state_kinds_as_listed(&decoder->kinds, name) != (unsafe ? STATE_UNSAFE : STATE_GOAL);
}

/* The name as the model spells it, or NULL if the model lacks it. */
static const char *as_in_model(NameColumn *names, const char *name) {
    if (!names->vocabulary)
        return NULL;
    if (names_find(&names->vocabulary->names, name) != NO_NAME)
        return name; /* the model's own copy is seldom in the cache */
    int known = name_matcher_find(&names->matcher, name);
    return known == NO_NAME ? NULL : names_at(&names->vocabulary->names, known);
}

static int learn_name(RowDecoder *decoder, NameColumn *names, const char *name) {
    const Vocabulary *vocabulary = names->vocabulary;
    const MissingCodes *missing = &decoder->file->spec.recipe->missing;
    if (missing_codes_match(missing, name) &&
        (missing->chosen || !vocabulary || names_find(&vocabulary->names, name) == NO_NAME))
        return UNKNOWN;
    const char *known = as_in_model(names, name);
    if (names == &decoder->states && is_reserved(decoder, known ? known : name)) {
        decoder->fatal = true;
        row_decoder_refuse(decoder,
                           "the state '%s' has the name of one that a condition leads to; list it "
                           "under `%s` if it is that, or rename it",
                           name, headers_match(name, GOAL_STATE) ? "goal" : "unsafe");
        return NAME_UNSEEN;
    }
    if (known)
        return names_add(names->names, known);
    if (vocabulary && vocabulary->declared) {
        Suggestion suggestion = {.typed = name};
        if (decoder->bad[0] == '\0' && names_count(&vocabulary->names) < 200)
            names_suggest(&vocabulary->names, &suggestion, "");
        row_decoder_refuse(
            decoder, "'%.80s' is not one of the model's %ss%s%s%s; declare it or mend the row",
            name, names->noun, suggestion.best ? " (" : "", suggestion_phrase(&suggestion, ""),
            suggestion.best ? ")" : "");
        return NAME_UNSEEN;
    }
    if (names_count(names->names) < names->limit || names_find(names->names, name) != NO_NAME)
        return names_add(names->names, name);
    decoder->fatal = true;
    row_decoder_refuse(
        decoder,
        "more than the limit of %d %ss; check the roles, and group continuous values into bins",
        names->limit, names->noun);
    return NAME_UNSEEN;
}

int row_decoder_lacks(RowDecoder *decoder, Lack lack) {
    if (decoder->lack == LACKS_NOTHING)
        decoder->lack = lack;
    return UNKNOWN;
}

/* A derived field is empty too where it could not be made, and then the row is bad. */
static int lacks_field(RowDecoder *decoder, int column, Role role) {
    char fault[sizeof decoder->bad];
    if (decoder->deriver && deriver_explain_fault(decoder->deriver, column, fault, sizeof fault))
        row_decoder_refuse(decoder, "%s", fault);
    return row_decoder_lacks(decoder, (Lack)role);
}

int row_decoder_name(RowDecoder *decoder, NameColumn *names, const Record *record, int column,
                     Role role) {
    if (column == NO_COLUMN)
        return UNKNOWN;
    int id = column < record->count ? name_cache_find(&names->cache, record, column) : UNKNOWN;
    if (id == NAME_UNSEEN) {
        char *name = clean_field(decoder, record, column, role);
        id = name ? learn_name(decoder, names, name) : NAME_UNSEEN;
        free(name);
        if (id == NAME_UNSEEN)
            return UNKNOWN;
        name_cache_store(&names->cache, record, column, id);
    }
    return id == UNKNOWN ? lacks_field(decoder, column, role) : id;
}

static bool names_unsafe_state(RowDecoder *decoder, const TestedRow *row) {
    const LogFormat *format = &decoder->file->format;
    char *name = field_name(record_field(&row->fields, format->columns[log_format_arrival(format)]),
                            decoder->file->layout.separator, NULL);
    bool unsafe = state_kinds_as_listed(&decoder->kinds, name) == STATE_UNSAFE;
    free(name);
    return unsafe;
}

bool row_decoder_is_failure(RowDecoder *decoder, const TestedRow *row) {
    return row_holds(row, TEST_UNSAFE) || names_unsafe_state(decoder, row);
}

int row_decoder_arrival(RowDecoder *decoder, const TestedRow *row) {
    const LogFormat *format = &decoder->file->format;
    Role role = log_format_arrival(format);
    if (row->unknown && row_undecided_test(row) != ROW_TESTS)
        return row_decoder_lacks(decoder, (Lack)(LACKS_TEST + (int)row_undecided_test(row)));
    if (row_holds(row, TEST_UNSAFE))
        return log_sink_terminal(&decoder->sink, STATE_UNSAFE);
    /* Unsafe wins, also where it is the model's set that says so. */
    if (row_holds(row, TEST_GOAL) && !names_unsafe_state(decoder, row))
        return log_sink_terminal(&decoder->sink, STATE_GOAL);
    return row_decoder_name(decoder, &decoder->states, &row->fields, format->columns[role], role);
}

/* The whole number in the role's column, less `low`, which must not be more than `span`. */
static int64_t read_whole(RowDecoder *decoder, const Record *record, Role role, int64_t low,
                          int64_t span) {
    int column = decoder->file->format.columns[role];
    char separator = decoder->file->layout.separator;
    int64_t value = plain_number(record, column);
    const MissingCodes *missing = &decoder->file->spec.recipe->missing;
    if (!missing->codes.count && value >= MAX(low, 0) && value - low <= span)
        return value - low;
    char *text = clean_field(decoder, record, column, role);
    if (!text)
        return UNKNOWN;
    int64_t result = UNKNOWN;
    if (missing_codes_match(missing, text))
        lacks_field(decoder, column, role);
    else if (field_is_ambiguous_number(record_field(record, column), separator))
        row_decoder_refuse(
            decoder,
            "the %s '%.40s' may have a thousands separator or a decimal mark; write plain digits",
            ROLE_NAMES[role], record_field(record, column));
    else if (number_parse_whole(field_number(text, separator).text, low, low + span, &value))
        result = value - low;
    else
        row_decoder_refuse(decoder, "the %s '%.40s' is not a whole number from %lld to %lld; %s",
                           role == ROLE_TIME ? "step" : "count", text, (long long)low,
                           (long long)low + span,
                           role == ROLE_TIME ? "set --first-step, give the column the role `order`"
                                             : "mend the row");
    free(text);
    return result;
}

int64_t row_decoder_step(RowDecoder *decoder, const Record *record) {
    if (!log_format_has(&decoder->file->format, ROLE_TIME))
        return UNKNOWN;
    return read_whole(decoder, record, ROLE_TIME, decoder->file->spec.recipe->first_step,
                      decoder->keep_steps ? MAX_HORIZON - 1 : MAX_COUNT);
}

int64_t row_decoder_count(RowDecoder *decoder, const Record *record) {
    return log_format_has(&decoder->file->format, ROLE_COUNT)
               ? read_whole(decoder, record, ROLE_COUNT, 0, MAX_COUNT)
               : 1;
}
