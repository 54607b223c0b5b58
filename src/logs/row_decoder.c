#include "safemap/logs/row_decoder.h"

#include "safemap/base/number.h"
#include "safemap/table/fields.h"

void row_decoder_init(RowDecoder *decoder, const LogSink *sink) {
    const LogOptions *options = sink->options;
    *decoder = (RowDecoder){
        .file = &sink->data->files.items[sink->file],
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
}

void row_decoder_refuse(RowDecoder *decoder, const char *format, ...) {
    if (*decoder->bad && !decoder->over_limit)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(decoder->bad, sizeof decoder->bad, format, arguments);
    va_end(arguments);
}

static bool is_known_state(RowDecoder *decoder, const char *field) {
    char *name = field_name(field, decoder->file->layout.separator, NULL);
    bool known = names_find(decoder->states.names, name) != NO_NAME ||
                 name_matcher_find(&decoder->states.matcher, name) != NO_NAME;
    free(name);
    return known;
}

/* Two stray quotes make one field of all the rows between them, and the CSV is still valid. */
static bool hides_rows(RowDecoder *decoder, const Record *record) {
    const LogFile *file = decoder->file;
    int state = file->format.shape == SHAPE_WIDE ? file->format.step_columns.items[0]
                                                 : file->format.columns[ROLE_STATE];
    bool hides = false;
    for (int i = 0; i < record->count && !hides; i++) {
        const char *rest = strpbrk(record_field(record, i), "\r\n");
        if (!rest)
            continue;
        StoredRecords inner = {0};
        int full_rows = 0;
        stored_records_parse(&inner, rest, strlen(rest), file->layout.separator, 0,
                             LAYOUT_SAMPLE_ROWS);
        for (size_t row = 0; row < inner.count && !hides; row++) {
            /* The last hidden row ends where the quote does, and the record has the rest of it. */
            int width = (int)inner.items[row].fields.count;
            bool last = row + 1 == inner.count && width == i + 1 && width > 1;
            if (width != record->count && !last)
                continue;
            const char *name = stored_record_field(&inner.items[row], state);
            hides = state >= width ? width > 2
                                   : string_equal(name, record_field(record, state)) ||
                                         is_known_state(decoder, name) ||
                                         (width > 2 && !last && ++full_rows > 1);
        }
        stored_records_free(&inner);
    }
    return hides;
}

bool row_decoder_begin(RowDecoder *decoder, const Record *record) {
    const Layout *layout = &decoder->file->layout;
    decoder->bad[0] = '\0';
    decoder->missing = NULL;
    bool short_episode =
        decoder->file->format.shape == SHAPE_WIDE && record->count < (int)layout->headers.count;
    if (!short_episode && !layout_fits(layout, record))
        row_decoder_refuse(decoder, "%d field%s where the header has %zu; mend the row",
                           record->count, plural(record->count), layout->headers.count);
    else if (record->multiline && hides_rows(decoder, record))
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

static int learn_name(RowDecoder *decoder, NameColumn *names, const char *name) {
    const Vocabulary *vocabulary = names->vocabulary;
    if (field_is_missing(name) && (!vocabulary || names_find(&vocabulary->names, name) == NO_NAME))
        return UNKNOWN;
    int known = vocabulary ? name_matcher_find(&names->matcher, name) : NO_NAME;
    if (known != NO_NAME)
        return names_add(names->names, names_at(&vocabulary->names, known));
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
    if (names_count(names->names) < names->limit)
        return names_add(names->names, name);
    decoder->over_limit = true;
    row_decoder_refuse(
        decoder,
        "more than the limit of %d %ss; check the roles, and group continuous values into bins",
        names->limit, names->noun);
    return NAME_UNSEEN;
}

static int lacks(RowDecoder *decoder, Role role) {
    if (!decoder->missing)
        decoder->missing = ROLE_NAMES[role];
    return UNKNOWN;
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
    return id == UNKNOWN ? lacks(decoder, role) : id;
}

/* The whole number in the role's column, less `low`, which must not be more than `span`. */
static int64_t read_whole(RowDecoder *decoder, const Record *record, Role role, int64_t low,
                          int64_t span) {
    int column = decoder->file->format.columns[role];
    char separator = decoder->file->layout.separator;
    int64_t value = plain_number(record, column);
    if (value >= MAX(low, 0) && value - low <= span)
        return value - low;
    char *text = clean_field(decoder, record, column, role);
    if (!text)
        return UNKNOWN;
    int64_t result = UNKNOWN;
    if (field_is_missing(text))
        lacks(decoder, role);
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
    return read_whole(decoder, record, ROLE_TIME, decoder->file->spec.first_step,
                      decoder->keep_steps ? MAX_HORIZON - 1 : MAX_COUNT);
}

int64_t row_decoder_count(RowDecoder *decoder, const Record *record) {
    return log_format_has(&decoder->file->format, ROLE_COUNT)
               ? read_whole(decoder, record, ROLE_COUNT, 0, MAX_COUNT)
               : 1;
}
