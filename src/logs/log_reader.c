#include "safemap/logs/log_reader.h"

static LogFile *file_of(const LogReader *reader) {
    return &reader->sink.data->files.items[reader->sink.file];
}

static bool begin_file(void *context, const Table *table, Error *error) {
    LogReader *reader = context;
    LogFile *file = file_of(reader);
    LogFormat format;
    bool ok = log_format_find(&format, &table->layout, &file->spec, table->label, error);
    for (Role role = 0; ok && file->encoding && role < LOG_ROLES; role++)
        if (log_format_has(&format, role) != log_format_has(&file->format, role))
            ok = FAIL(error, (Place){table->label, table->layout.header_line},
                      "the file started afresh with other columns (%s); start safemap again",
                      ROLE_NAMES[role]);
    if (!ok) {
        log_format_free(&format);
        return false;
    }
    Text encoding = {0};
    stream_describe(table->stream, &encoding);
    string_replace(&file->encoding, text_release(&encoding));
    log_format_free(&file->format);
    file->format = format;
    layout_free(&file->layout);
    layout_copy(&file->layout, &table->layout);
    return true;
}

static void take_transition(LogReader *reader, const Record *record, Event *event) {
    RowDecoder *decoder = &reader->decoder;
    const int *columns = file_of(reader)->format.columns;
    event->state =
        row_decoder_name(decoder, &decoder->states, record, columns[ROLE_STATE], ROLE_STATE);
    event->next = row_decoder_name(decoder, &decoder->states, record, columns[ROLE_NEXT_STATE],
                                   ROLE_NEXT_STATE);
    event->action =
        row_decoder_name(decoder, &decoder->actions, record, columns[ROLE_ACTION], ROLE_ACTION);
    int64_t step = row_decoder_step(decoder, record), count = row_decoder_count(decoder, record);
    event->step = (int)MIN(step, MAX_HORIZON);
    if (*decoder->bad)
        return;
    if (decoder->missing) {
        event->next = NO_SAMPLE_INCOMPLETE;
        log_data_add_problem(
            reader->sink.data,
            (LogProblem){reader->sink.file, record->line, NO_SAMPLE_INCOMPLETE, event->state, NULL},
            "the %s is missing", decoder->missing);
    }
    log_sink_add(&reader->sink, *event, (Amount){count == UNKNOWN ? 1 : count, 1}, record->line);
}

/* In a file of one column, an empty line between two rows is a missing state. */
static void take_empty_line(LogReader *reader) {
    static const char NOTHING[sizeof(uint64_t)];
    Record empty = {NOTHING, &(FieldSpan){0, 0}, 1, reader->last_line + 1, false};
    episodes_take(&reader->episodes, &reader->decoder, &reader->sink, &empty,
                  row_decoder_begin(&reader->decoder, &empty));
}

/* A cheap test that nearly every row of data passes. */
static bool might_be_header(const LogReader *reader, const Record *record) {
    const LogFile *file = file_of(reader);
    int column = file->format.shape == SHAPE_WIDE ? ARRAY_LAST(file->format.step_columns)
                                                  : file->format.columns[ROLE_STATE];
    const char *header = file->layout.headers.items[column];
    if (file->format.shape != SHAPE_TRANSITIONS && column < record->count &&
        name_cache_find(&reader->decoder.states.cache, record, column) != NAME_UNSEEN &&
        !string_equal(record_field(record, column), header))
        return false;
    if (file->format.shape == SHAPE_TRANSITIONS && column < record->count &&
        !is_digit(*record_field(record, column)) &&
        name_cache_find(&reader->decoder.states.cache, record, column) == NAME_UNSEEN)
        return true;
    for (int i = 0; i < record->count; i++) {
        const char *field = record_field(record, i);
        if (string_ends(field, header) || string_ends(field, "state") ||
            (field[0] == '\xef' && i == 0) || (unsigned char)header[0] >= 0x80)
            return true;
    }
    return false;
}

static bool take_record(void *context, const Record *record) {
    LogReader *reader = context;
    RowDecoder *decoder = &reader->decoder;
    const LogFile *file = decoder->file;
    Event event;
    int64_t count = 0;
    if (file->format.shape == SHAPE_TRANSITIONS &&
        row_decoder_known(decoder, record, &event, &count)) {
        if (reader->sink.options->parts)
            log_sink_add(&reader->sink, event, (Amount){count, 1}, record->line);
        else
            tally_add(&reader->sink.data->tally, event, (Amount){count, 1});
        return true;
    }
    /* In a file of one column, "" is how a missing state is written. */
    if (record_is_blank(record) && file->layout.headers.count > 1)
        return true;
    Place place = {reader->table.label, record->line};
    HeaderRepeat repeat = might_be_header(reader, record)
                              ? layout_repeats_header(&file->layout, record, &file->spec.columns)
                              : NOT_A_HEADER;
    if (repeat != NOT_A_HEADER)
        return repeat == SAME_HEADER ||
               FAIL(reader->error, place,
                    "a header with other columns starts here; give the joined files separately");

    event = (Event){UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN};
    if (file->layout.headers.count == 1 && reader->last_line &&
        record->line > reader->last_line + 1)
        take_empty_line(reader);
    reader->last_line = record->line;
    bool sound = row_decoder_begin(decoder, record);
    if (file->format.shape == SHAPE_EPISODES)
        episodes_take(&reader->episodes, decoder, &reader->sink, record, sound);
    else if (sound && file->format.shape == SHAPE_WIDE)
        episodes_take_wide(decoder, &reader->sink, record);
    else if (sound)
        take_transition(reader, record, &event);
    if (decoder->over_limit)
        return FAIL(reader->error, place, "%s", decoder->bad);
    return !*decoder->bad ||
           log_sink_add_bad(&reader->sink, event, record->line, decoder->bad, reader->error);
}

static bool take_lines(void *context, Table *table, const char *bytes, size_t length,
                       Error *error) {
    LogReader *reader = context;
    if (file_of(reader)->format.shape != SHAPE_TRANSITIONS)
        return table_parse(table, bytes, length, error);
    return lanes_count(&reader->lanes, &reader->decoder, table, bytes, length, &reader->sink,
                       error);
}

bool log_reader_open(LogReader *reader, LogSink sink, Error *error) {
    *reader = (LogReader){.sink = sink};
    const LogSpec *spec = &file_of(reader)->spec;
    row_decoder_init(&reader->decoder, &sink);
    episodes_init(&reader->episodes);
    return table_open(&reader->table, spec->pattern,
                      sink.options->follow ? SOURCE_FOLLOW : SOURCE_WHOLE, &spec->columns,
                      (TableHandlers){begin_file, take_record, take_lines}, reader, error);
}

ReadStatus log_reader_step(LogReader *reader, Error *error) {
    Table *table = &reader->table;
    const LogSink *sink = &reader->sink;
    long line = table->parser.line;
    reader->error = error;
    ReadStatus status = table_step(table, error);
    file_of(reader)->restarts = table->restarts;
    for (; reader->cut_lines < table->cut_lines; reader->cut_lines++) {
        log_sink_add(sink, (Event){UNKNOWN, UNKNOWN, UNKNOWN, NO_SAMPLE_INCOMPLETE}, (Amount){1, 1},
                     line);
        log_data_add_problem(sink->data,
                             (LogProblem){sink->file, line, NO_SAMPLE_INCOMPLETE, UNKNOWN, NULL},
                             "the file started afresh in the middle of this row");
    }
    file_of(reader)->lines = table->begun ? MAX(table->parser.line - 1, 0) : 0;
    return status;
}

void log_reader_close(LogReader *reader) {
    table_close(&reader->table);
    row_decoder_free(&reader->decoder);
    episodes_free(&reader->episodes);
    lanes_free(&reader->lanes);
}
