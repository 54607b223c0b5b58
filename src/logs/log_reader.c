#include "safemap/logs/log_reader.h"

static LogFile *file_of(const LogReader *reader) {
    return log_sink_file(&reader->sink);
}

static bool understand(LogReader *reader, LogFormat *format, const Table *table, Error *error) {
    const Recipe *recipe = file_of(reader)->spec.recipe;
    log_format_free(format);
    row_tester_close(&reader->tester);
    return log_format_find(format, &table->layout, recipe, table->label, error) &&
           row_tester_open(&reader->tester, format, &table->layout, recipe, table->label, error);
}

/* Counts that stand in for a log have been through its recipe already. */
static bool understand_or_take_as_counts(LogReader *reader, const Table *table, Error *error) {
    LogFile *file = file_of(reader);
    LogSpec *spec = &file->spec;
    bool may_be_counts = spec->recipe_for_counts && layout_holds_counts(&table->layout);
    bool would_change_counts =
        spec->recipe->distinct || spec->recipe->first_step || spec->recipe->shape != SHAPE_DEFAULT;
    if (!(may_be_counts && would_change_counts) && understand(reader, &file->format, table, error))
        return true;
    if (!may_be_counts)
        return false;
    row_tester_close(&reader->tester);
    Recipe *inherited = spec->recipe; /* kept, as the table's hints point into it */
    spec->recipe = spec->recipe_for_counts;
    spec->recipe_for_counts = inherited;
    return understand(reader, &file->format, table, error);
}

static unsigned roles_of(const LogFormat *format) {
    unsigned roles = 0;
    for (Role role = 0; role < LOG_ROLES; role++)
        roles |= (unsigned)log_format_has(format, role) << role;
    return roles;
}

/* The first file's recipe and roles put all the rows of a pool in order. */
static bool check_pool(const LogReader *reader, Error *error) {
    static const Setting SHARED_KEYS[] = {SETTING_ACTION_AT, SETTING_RESET_ROWS, SETTING_EVERY,
                                          SETTING_OBSERVED_UNTIL};
    const Episodes *episodes = &reader->pool->episodes;
    if (!episodes->rows.count)
        return true;
    const LogFile *file = file_of(reader),
                  *first = &reader->sink.data->files.items[episodes->first_file];
    const Recipe *recipe = file->spec.recipe, *other = first->spec.recipe;
    const char *difference =
        roles_of(&file->format) != roles_of(&first->format) ? "their roles" : NULL;
    if (recipe_has_end(recipe) != recipe_has_end(other) || !recipe->ends_when != !other->ends_when)
        difference = "how episodes end";
    for (size_t i = 0; i < COUNT_OF(SHARED_KEYS); i++) {
        char *own = recipe_get(recipe, SHARED_KEYS[i]), *theirs = recipe_get(other, SHARED_KEYS[i]);
        if (!string_equal(own ? own : "", theirs ? theirs : ""))
            difference = SETTING_TABLE[SHARED_KEYS[i]].key;
        free(own);
        free(theirs);
    }
    return !difference ||
           FAIL(error, log_sink_place(&reader->sink, file->layout.header_line),
                "episodes go on across this file and %s, but the two differ in %s; read them alike",
                source_label(first->spec.pattern), difference);
}

static void start_stages(LogReader *reader) {
    const LogFile *file = file_of(reader);
    const Recipe *recipe = file->spec.recipe;
    bool links = reader->sink.options->link_transitions || recipe->reset_rows;
    reader->shape = shape_class(file->format.shape);
    reader->intake.collects =
        reader->shape->count_episodes &&
        (reader->shape->numbers_steps || (links && log_format_has_episodes(&file->format, recipe)));
    reader->counts_plainly = file->format.shape == SHAPE_TRANSITIONS && !reader->intake.collects &&
                             row_tester_is_idle(&reader->tester) && !recipe->distinct &&
                             !recipe->missing.codes.count;
    ARRAY_EACH (cause, file->format.unused)
        signs_raise(&reader->sink.data->signs, WARNING_UNUSED_SETTING, NOWHERE, "%s", *cause);
}

static bool begin_file(void *context, const Table *table, Error *error) {
    LogReader *reader = context;
    LogFile *file = file_of(reader);
    bool again = file->encoding != NULL;
    unsigned roles_before = again ? roles_of(&file->format) : 0;
    if (again ? !understand(reader, &file->format, table, error)
              : !understand_or_take_as_counts(reader, table, error))
        return false;
    unsigned changed = again ? roles_before ^ roles_of(&file->format) : 0;
    if (changed)
        return FAIL(error, (Place){table->label, table->layout.header_line},
                    "the file started afresh with other columns (%s); start safemap again",
                    ROLE_NAMES[__builtin_ctz(changed)]);
    Text encoding = {0};
    stream_describe(table->stream, &encoding);
    string_replace(&file->encoding, text_release(&encoding));
    layout_free(&file->layout);
    layout_copy(&file->layout, &table->layout);
    start_stages(reader);
    if (again) {
        reader->sample = NULL; /* its columns may have moved */
        return true;
    }
    if (!reader->intake.collects && stream_is_verbatim(table->stream) &&
        log_parts_want_length(reader->sink.data))
        log_parts_take_length(reader->sink.data, source_count_lines(stream_source(table->stream)));
    reader->pool = file->spec.recipe->across_files ? reader->shared : &reader->own;
    episode_collector_init(&reader->intake.collector, &reader->pool->episodes);
    if (reader->sample && !row_sample_start(reader->sample, file, reader->intake.collects))
        reader->sample = NULL;
    return check_pool(reader, error);
}

static bool ends_in_digit(const char *text, size_t length) {
    return length && is_digit(text[length - 1]);
}

/* Whether some field ends as the state's header does, or as "state". */
static bool may_name_state(const Record *record, const char *header) {
    if (*record_field(record, 0) == '\xef' || (unsigned char)*header >= 0x80 || !*header)
        return true;
    bool numbered = ends_in_digit(header, strlen(header));
    for (int i = 0; i < record->count; i++) {
        const char *field = record_field(record, i);
        if ((numbered || !ends_in_digit(field, record->spans[i].length)) &&
            (string_ends(field, header) || string_ends(field, "state")))
            return true;
    }
    return false;
}

/* A cheap test that nearly every row of data passes. */
static bool might_be_header(const LogReader *reader, const Record *record) {
    const LogFile *file = file_of(reader);
    const LogFormat *format = &file->format;
    if (file->layout.header_kind != HEADER_LINE)
        return false;
    if (layout_resembles_header(&file->layout, record))
        return true;
    int state =
        format->step_columns.count ? ARRAY_LAST(format->step_columns) : format->columns[ROLE_STATE];
    int column = columns_origin(&format->table, state);
    const char *header = file->layout.headers.items[column], *field = record_field(record, column);
    if (column != state || format->shape == SHAPE_PATHS) /* its fields are never learnt as names */
        return string_ends(field, header) || *record_field(record, 0) == '\xef';
    bool seen = column < record->count && name_cache_find(&reader->intake.decoder.states.cache,
                                                          record, column) != NAME_UNSEEN;
    if (format->shape != SHAPE_TRANSITIONS && seen && !string_equal(field, header))
        return false;
    if (format->shape == SHAPE_TRANSITIONS && column < record->count && !seen && !is_digit(*field))
        return true;
    return may_name_state(record, header);
}

static bool repeats_a_row(RowPool *pool, const Record *record) {
    uint64_t low = record_hash(record, 1), high = record_hash(record, 2);
    size_t known = pool->rows_seen.keys.count;
    return key_index_add(&pool->rows_seen,
                         (Key){{(int)low, (int)(low >> 32), (int)high, (int)(high >> 32)}}) < known;
}

/* Takes a row whose fields can be told apart. False if a condition is at fault. */
static bool take_sound_row(LogReader *reader, const Record *record) {
    LogFile *file = file_of(reader);
    RowDecoder *decoder = &reader->intake.decoder;
    TestedRow row;
    if (!row_tester_run(&reader->tester, record, &row, reader->error))
        return false;
    if (file->spec.recipe->where)
        filtered_failures_note(&reader->pool->filtered, decoder, &reader->tester, &row);
    if (row_is_filtered(&row)) {
        log_sink_set_aside(&reader->sink, NO_SAMPLE_FILTERED, record->line);
        return true;
    }
    file->held |= row.holds;
    if (file->spec.recipe->distinct && repeats_a_row(reader->pool, record)) {
        log_sink_set_aside(&reader->sink, NO_SAMPLE_REPEAT, record->line);
        return true;
    }
    if (row.bad)
        row_decoder_refuse(decoder, "%s", row.bad);
    reader->shape->take_row(&reader->intake, &row);
    if (reader->sample && !*decoder->bad &&
        !row_sample_add(reader->sample, &row, reader->intake.event))
        reader->sample = NULL;
    return true;
}

static bool take_row(LogReader *reader, const Record *record) {
    Intake *intake = &reader->intake;
    RowDecoder *decoder = &intake->decoder;
    intake->event = (Event){UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN};
    if (reader->shape->reads_own_header)
        reader->shape->take_row(intake, &(TestedRow){.fields = *record});
    else if (!row_decoder_begin(decoder, record) && reader->shape->take_broken_row)
        reader->shape->take_broken_row(intake, record);
    else if (!*decoder->bad && !take_sound_row(reader, record))
        return false;
    if (decoder->fatal)
        return FAIL(reader->error, log_sink_place(&reader->sink, record->line), "%s", decoder->bad);
    return !*decoder->bad || log_sink_add_bad(&reader->sink, intake->event, record->line,
                                              decoder->bad, reader->error);
}

/* In a file of one column, an empty line between two rows is a missing state. */
static bool take_empty_lines(LogReader *reader, long line) {
    static const char NOTHING[sizeof(uint64_t)];
    const LogFile *file = file_of(reader);
    Record empty = {NOTHING, &(FieldSpan){0, 0}, 1, .line = reader->last_line + 1};
    bool any = file->layout.headers.count == 1 && file->format.shape == SHAPE_EPISODES &&
               file->layout.header_kind != HEADER_JSON_KEYS && reader->last_line &&
               line > empty.line;
    reader->last_line = line;
    return !any || take_row(reader, &empty);
}

static bool take_record(void *context, const Record *record) {
    LogReader *reader = context;
    const LogFile *file = reader->intake.decoder.file;
    Event event;
    int64_t count = 0;
    if (reader->counts_plainly && !reader->sample &&
        row_decoder_known(&reader->intake.decoder, record, &event, &count)) {
        if (reader->sink.options->keep_parts)
            log_sink_add(&reader->sink, event, (Amount){count, 1}, record->line);
        else
            tally_add(&reader->sink.data->tally, event, (Amount){count, 1});
        return true;
    }
    /* In a file of one column, "" is how a missing state is written. */
    if (record_is_blank(record) && file->layout.headers.count > 1)
        return true;
    bool is_data = reader->counts_plainly &&
                   row_decoder_known(&reader->intake.decoder, record, &event, &count);
    HeaderRepeat repeat =
        !is_data && !reader->shape->reads_own_header && might_be_header(reader, record)
            ? layout_repeats_header(&file->layout, record, &file->spec.recipe->columns)
            : NOT_A_HEADER;
    if (repeat != NOT_A_HEADER)
        return repeat == SAME_HEADER ||
               FAIL(reader->error, log_sink_place(&reader->sink, record->line),
                    "a header with other columns starts here; give the joined files separately");
    return take_empty_lines(reader, record->line) && take_row(reader, record);
}

static bool queue_record(void *context, const Record *record) {
    LogReader *reader = context;
    QueuedRow row = {.line = record->line};
    if (row_decoder_known(&reader->intake.decoder, record, &row.event, &row.count)) {
        row_queue_add(&reader->queue, &reader->sink, row);
        return true;
    }
    row_queue_flush(&reader->queue, &reader->sink);
    return take_record(reader, record);
}

static bool parse_with_queue(LogReader *reader, Table *table, const char *bytes, size_t length,
                             Error *error) {
    table->parser.handler = queue_record;
    bool ok = table_parse(table, bytes, length, error);
    table->parser.handler = take_record;
    row_queue_flush(&reader->queue, &reader->sink);
    return ok;
}

static bool take_lines(void *context, Table *table, const char *bytes, size_t length,
                       Error *error) {
    LogReader *reader = context;
    if (!reader->counts_plainly || reader->sample)
        return table_parse(table, bytes, length, error);
    /* Lanes gain nothing where few of a piece's rows are alike. */
    if (tally_is_large(&reader->sink.data->tally))
        return parse_with_queue(reader, table, bytes, length, error);
    return lanes_count(&reader->lanes, &reader->intake.decoder, table, bytes, length, &reader->sink,
                       error);
}

bool log_reader_open(LogReader *reader, LogSink sink, RowPool *shared, RowSample *sample,
                     Error *error) {
    *reader = (LogReader){.sink = sink, .shared = shared, .sample = sample};
    const LogSpec *spec = &file_of(reader)->spec;
    row_decoder_init(&reader->intake.decoder, &sink, &reader->tester.deriver);
    return table_open(&reader->table, spec->pattern,
                      sink.options->follow ? SOURCE_FOLLOW : SOURCE_WHOLE,
                      recipe_hints(spec->recipe),
                      (TableHandlers){begin_file, take_record, take_lines}, reader, error);
}

static void lose_row(LogReader *reader, long line, const char *cause) {
    log_sink_lose(&reader->sink, (Event){UNKNOWN, UNKNOWN, UNKNOWN, NO_SAMPLE_INCOMPLETE}, 1, line,
                  cause);
    reader->mishaps++;
}

static void note_mishaps(LogReader *reader, long line, ReadStatus status) {
    const Table *table = &reader->table;
    for (; reader->cut_lines < table->cut_lines; reader->cut_lines++)
        lose_row(reader, line, "the file started afresh in the middle of this row");
    for (; reader->lost_writers < source_lost_writers(stream_source(table->stream));
         reader->lost_writers++)
        lose_row(reader, line,
                 "the log was replaced, but rows are still written to the earlier file, and are "
                 "not read");
    reader->mishaps += table->restarts - file_of(reader)->restarts;
    reader->mishaps += table->following && table->begun && status == READ_DATA &&
                       !record_parser_between_records(&table->parser);
}

ReadStatus log_reader_step(LogReader *reader, Error *error) {
    Table *table = &reader->table;
    LogFile *file = file_of(reader);
    long line = table->parser.line;
    reader->error = error;
    ReadStatus status = table_step(table, error);
    note_mishaps(reader, line, status);
    file->restarts = table->restarts;
    file->lines = table->begun ? MAX(table->parser.line - 1, 0) : 0;
    file->unended_line = table->unended_line;
    file->fingerprint = table->fingerprint;
    return status;
}

bool row_pool_count(const RowPool *pool, const LogSink *sink, SplitEpisodes *splits, Error *error) {
    const Episodes *episodes = &pool->episodes;
    filtered_failures_judge(&pool->filtered, sink->data);
    return !episodes->rows.count ||
           shape_class(sink->data->files.items[episodes->first_file].format.shape)
               ->count_episodes(episodes, sink, splits, error);
}

bool log_reader_count_rest(const LogReader *reader, LogData *data, SplitEpisodes *splits,
                           Error *error) {
    LogSink sink = {data, reader->sink.options, reader->sink.file};
    const Table *table = &reader->table;
    if (table->begun && !record_parser_check_pause(&table->parser, table->layout.headers.count,
                                                   table->label, error))
        return false;
    if (reader->shape && reader->shape->count_kept)
        return reader->shape->count_kept(&reader->intake, &sink, error);
    return row_pool_count(&reader->own, &sink, splits, error);
}

void row_pool_free(RowPool *pool) {
    episodes_free(&pool->episodes);
    key_index_free(&pool->rows_seen);
    filtered_failures_free(&pool->filtered);
}

void log_reader_close(LogReader *reader) {
    Intake *intake = &reader->intake;
    table_close(&reader->table);
    row_tester_close(&reader->tester);
    row_decoder_free(&intake->decoder);
    episode_collector_free(&intake->collector);
    record_builder_free(&intake->parts);
    ARRAY_FREE(intake->states);
    stored_records_free(&intake->kept);
    row_pool_free(&reader->own);
    lanes_free(&reader->lanes);
    if ((size_t)reader->sink.file + 1 == reader->sink.data->files.count)
        tally_shrink(&reader->sink.data->tally);
}
