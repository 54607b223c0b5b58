#include "safemap/table/records.h"

#include "safemap/base/hash.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/unicode.h"
#include "safemap/table/json_line.h"
#include "safemap/table/plain_lines.h"

/* libcsv's private values of `pstate`, the same in every 3.x release. */
enum { ROW_NOT_BEGUN = 0, FIELD_BEGUN = 2 };
enum { FEED_BYTES = 1 << 16, LEAST_FEED_BYTES = 1 << 10, WORD = 8 };

static const char LONG_FIELD[] =
    "a field is longer than 1 MiB; look for a quote that is never closed";
static const char LONG_ROW[] = "a row is longer than 8 MiB; check the line ends";

bool record_is_blank(const Record *record) {
    for (int i = 0; i < record->count; i++)
        if (record->spans[i].length)
            return false;
    return !record->fault;
}

uint64_t record_hash(const Record *record, uint64_t seed) {
    for (int i = 0; i < record->count; i++)
        seed = hash_bytes(record_field(record, i), record->spans[i].length, seed);
    return seed;
}

void record_builder_clear(RecordBuilder *builder) {
    builder->bytes.count = builder->spans.count = 0;
}

void record_builder_add(RecordBuilder *builder, const char *bytes, size_t length) {
    size_t start = builder->bytes.count,
           offset = (uintptr_t)bytes - (uintptr_t)builder->bytes.items;
    ARRAY_RESERVE(builder->bytes, start + length + WORD + 1);
    memcpy(builder->bytes.items + start, offset < start ? builder->bytes.items + offset : bytes,
           length);
    builder->bytes.items[start + length] = '\0';
    builder->bytes.count += length + 1;
    ARRAY_PUSH(builder->spans, (FieldSpan){(uint32_t)start, (uint32_t)length});
}

Record record_builder_view(const RecordBuilder *builder, long line) {
    return (Record){builder->bytes.items, builder->spans.items, (int)builder->spans.count,
                    .line = line};
}

void record_builder_free(RecordBuilder *builder) {
    ARRAY_FREE(builder->bytes);
    ARRAY_FREE(builder->spans);
}

static void exceed(RecordParser *parser, const char *excess) {
    if (!parser->stopped)
        parser->excess = excess;
    parser->stopped = true;
}

/* The room never passes a limit, so that only a row that lacks room need be held to them. */
static void make_room(RecordParser *parser, size_t length) {
    if (parser->spans.count >= MAX_COLUMNS)
        exceed(parser, "a row has more than 65,536 columns; check the separator and the line ends");
    else if (parser->bytes.count + length > MAX_ROW_BYTES)
        exceed(parser, LONG_ROW);
    if (parser->stopped)
        parser->bytes.count = parser->spans.count = 0;
    ARRAY_RESERVE(parser->bytes, parser->bytes.count + length + WORD + 1);
    ARRAY_RESERVE(parser->spans, parser->spans.count + 1);
    parser->bytes.capacity = MIN(parser->bytes.capacity, MAX_ROW_BYTES + WORD + 1);
    parser->spans.capacity = MIN(parser->spans.capacity, MAX_COLUMNS);
}

/* Returns where its bytes go. */
static inline char *add_span(RecordParser *parser, size_t length) {
    size_t start = parser->bytes.count;
    char *into = parser->bytes.items + start;
    parser->spans.items[parser->spans.count++] = (FieldSpan){(uint32_t)start, (uint32_t)length};
    parser->bytes.count = start + length + 1;
    return into;
}

static inline bool lacks_room(const RecordParser *parser, size_t length) {
    return parser->bytes.count + length + WORD >= parser->bytes.capacity ||
           parser->spans.count == parser->spans.capacity;
}

/* Kept apart, so that take_field calls nothing and need save no registers. */
__attribute__((noinline)) static void take_any_field(const char *field, size_t length,
                                                     RecordParser *parser) {
    if (length > MAX_FIELD_BYTES) {
        exceed(parser, LONG_FIELD);
        return;
    }
    if (lacks_room(parser, length))
        make_room(parser, length);
    char *into = add_span(parser, length);
    memcpy(into, field, length);
    into[length] = '\0';
}

/* Most fields are short, and one masked word costs no branch. libcsv's buffer is far longer. */
static void take_field(void *field, size_t length, void *context) {
    static const unsigned char ONES[2 * WORD] = {255, 255, 255, 255, 255, 255, 255, 255};
    if (length >= WORD || lacks_room(context, length)) {
        take_any_field(field, length, context);
        return;
    }
    uint64_t word = 0, mask = 0;
    memcpy(&word, field, WORD);
    memcpy(&mask, ONES + WORD - length, WORD);
    word &= mask;
    memcpy(add_span(context, length), &word, WORD);
}

/* Padding must not count as columns. One empty field is kept, as a sign that the line had some. */
static void take_aligned_field(void *field, size_t length, void *context) {
    RecordParser *parser = context;
    if (!length && parser->spans.count)
        return;
    if (parser->spans.count && !parser->spans.items[0].length)
        parser->bytes.count = parser->spans.count = 0;
    take_field(field, length, parser);
}

typedef void (*FieldHandler)(void *field, size_t length, void *context);

static FieldHandler field_handler(const RecordParser *parser) {
    return parser->aligned ? take_aligned_field : take_field;
}

/* Without branches, so that it vectorises. */
long count_line_breaks(const char *bytes, size_t length) {
    long breaks = 0;
    for (size_t i = 0; i < length; i++)
        breaks += (bytes[i] == '\n') | ((bytes[i] == '\r') & (bytes[i + 1] != '\n'));
    return breaks;
}

static size_t drop_empty_fields(FieldSpan *spans, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (spans[i].length)
            spans[kept++] = spans[i];
    return kept;
}

/* `breaks` are those within its fields. */
static inline void end_record(RecordParser *parser, const char *bytes, FieldSpan *spans,
                              size_t count, int terminator, long breaks) {
    bool rest_of_crlf = !count && terminator == '\n' && parser->after_return;
    parser->after_return = terminator == '\r';
    if (rest_of_crlf)
        return;
    if (parser->aligned)
        count = drop_empty_fields(spans, count);
    Record record = {bytes, spans, (int)count, .line = parser->line, .multiline = breaks > 0};
    if (count && !parser->handler(parser->context, &record))
        parser->stopped = true;
    parser->line += 1 + breaks;
}

static void take_record(int terminator, void *context) {
    RecordParser *parser = context;
    if (parser->stopped)
        return;
    long breaks =
        parser->quotes_seen ? count_line_breaks(parser->bytes.items, parser->bytes.count) : 0;
    end_record(parser, parser->bytes.items, parser->spans.items, parser->spans.count, terminator,
               breaks);
    parser->bytes.count = parser->spans.count = 0;
}

void record_parser_init(RecordParser *parser, char separator, long line, RecordHandler handler,
                        void *context) {
    *parser = (RecordParser){.handler = handler, .context = context, .line = line};
    csv_init(&parser->csv, CSV_REPALL_NL);
    csv_set_delim(&parser->csv, (unsigned char)separator);
    csv_set_blk_size(&parser->csv, 4096);
    csv_set_realloc_func(&parser->csv, memory_realloc);
}

void record_parser_expect_json(RecordParser *parser, const Strings *keys) {
    parser->json = NEW(JsonLine, 1);
    ARRAY_EACH (key, *keys)
        names_add(&parser->json->keys, *key);
}

static void take_json_line(RecordParser *parser) {
    const char *text = text_string(&parser->bytes);
    text += string_starts(text, "\ufeff") ? 3 : 0;
    size_t length = parser->bytes.count - (size_t)(text - text_string(&parser->bytes));
    if (strspn(text, " \t") < length) {
        Record record = json_line_read(parser->json, text, length, parser->line);
        parser->stopped = !parser->handler(parser->context, &record);
    }
    parser->line++;
    text_clear(&parser->bytes);
}

static void feed_json(RecordParser *parser, const char *bytes, size_t length) {
    for (size_t at = 0, end = 0; at < length && !parser->stopped; at = ++end) {
        while (end < length && bytes[end] != '\n' && bytes[end] != '\r')
            end++;
        text_add_bytes(&parser->bytes, bytes + at, end - at);
        if (parser->bytes.count > MAX_ROW_BYTES)
            exceed(parser, LONG_ROW);
        else if (end < length && !(end == at && bytes[end] == '\n' && parser->after_return))
            take_json_line(parser);
        parser->after_return = end < length && bytes[end] == '\r';
    }
}

/* Each of these two takes some of the bytes, and returns how many. */
static size_t feed_plain_lines(RecordParser *parser, const char *bytes, size_t length) {
    if (!parser->plain)
        parser->plain = NEW(PlainLines, 1);
    PlainLines *lines = parser->plain;
    size_t taken = plain_lines_split(lines, bytes, length, (char)parser->csv.delim_char);
    for (size_t line = 0, first = 0; line < lines->ends.count && !parser->stopped; line++) {
        FieldSpan *spans = lines->spans.items + first;
        size_t count = lines->ends.items[line] - first;
        char terminator = bytes[spans[count - 1].start + spans[count - 1].length];
        first += count;
        if (lines->padded)
            plain_lines_trim(lines, spans, count);
        bool empty = count == 1 && !spans->length;
        end_record(parser, lines->bytes.items, spans, empty ? 0 : count, terminator, 0);
    }
    return taken;
}

/* It stops at a line's end if it can, where plain lines may follow. */
static size_t feed_libcsv(RecordParser *parser, const char *bytes, size_t length) {
    size_t size = MIN(length, LEAST_FEED_BYTES);
    while (size < MIN(length, FEED_BYTES) && bytes[size - 1] != '\n' && bytes[size - 1] != '\r')
        size++;
    parser->quotes_seen = parser->quotes_seen || memchr(bytes, '"', size);
    /* An unfinished field may yet lose a closing quote and blanks, so it is given some slack. */
    if (csv_parse(&parser->csv, bytes, size, field_handler(parser), take_record, parser) != size ||
        parser->csv.entry_pos > MAX_FIELD_BYTES + FEED_BYTES)
        exceed(parser, LONG_FIELD);
    return size;
}

static void feed_csv(RecordParser *parser, const char *bytes, size_t length) {
    for (size_t at = 0; at < length && !parser->stopped;) {
        size_t plain = record_parser_between_records(parser)
                           ? feed_plain_lines(parser, bytes + at, length - at)
                           : 0;
        at += plain ? plain : feed_libcsv(parser, bytes + at, length - at);
    }
}

static void end_last_record(RecordParser *parser) {
    if (!parser->json)
        csv_fini(&parser->csv, field_handler(parser), take_record, parser);
    else if (parser->bytes.count && !parser->stopped)
        take_json_line(parser);
}

bool record_parser_feed(RecordParser *parser, const char *bytes, size_t length, const char *file,
                        Error *error) {
    (parser->json ? feed_json : feed_csv)(parser, bytes, length);
    if (parser->excess)
        error_set(error, (Place){file, parser->line}, "%s", parser->excess);
    return !parser->stopped;
}

/* libcsv reports this only in strict mode, which also refuses harmless quotes such as 5". */
static bool is_inside_quotes(const RecordParser *parser) {
    return !parser->stopped && parser->csv.pstate == FIELD_BEGUN && parser->csv.quoted;
}

static bool refuse_open_quote(const RecordParser *parser, const char *file, Error *error) {
    return FAIL(error, (Place){file, parser->line},
                "a quote opens here and is never closed, which hides the rows below; close it, or "
                "double it inside a quoted field");
}

bool record_parser_check_pause(const RecordParser *parser, size_t width, const char *file,
                               Error *error) {
    enum { MOST_LINES_TRIED = 200 };
    if (!is_inside_quotes(parser) || !parser->csv.entry_pos)
        return true;
    RecordParser inner;
    StoredRecords lines = {0};
    record_parser_init(&inner, (char)parser->csv.delim_char, 0, NULL, NULL);
    inner.aligned = parser->aligned;
    stored_records_take(&lines, &inner, (const char *)parser->csv.entry_buf, parser->csv.entry_pos,
                        MOST_LINES_TRIED);
    bool hides_rows = lines.count == MOST_LINES_TRIED;
    ARRAY_EACH (line, lines)
        hides_rows = hides_rows || (line->line > 0 && line->fields.count >= width);
    stored_records_free(&lines);
    return !hides_rows || refuse_open_quote(parser, file, error);
}

bool record_parser_finish(RecordParser *parser, const char *file, Error *error) {
    if (is_inside_quotes(parser))
        return refuse_open_quote(parser, file, error);
    end_last_record(parser);
    return record_parser_feed(parser, "", 0, file, error);
}

bool record_parser_between_records(const RecordParser *parser) {
    return parser->json ? !parser->bytes.count : parser->csv.pstate == ROW_NOT_BEGUN;
}

void record_parser_free(RecordParser *parser) {
    csv_free(&parser->csv);
    if (parser->json)
        json_line_free(parser->json);
    free(parser->json);
    parser->json = NULL;
    if (parser->plain)
        plain_lines_free(parser->plain);
    free(parser->plain);
    parser->plain = NULL;
    ARRAY_FREE(parser->bytes);
    ARRAY_FREE(parser->spans);
}

size_t whole_lines_length(const char *bytes, size_t length) {
    if (length && bytes[length - 1] == '\r')
        length--;
    while (length && bytes[length - 1] != '\n' && bytes[length - 1] != '\r')
        length--;
    return length;
}

void stored_records_add(StoredRecords *records, const Record *record) {
    StoredRecord stored = {.line = record->line};
    for (int i = 0; i < record->count; i++) {
        Text field = {0};
        unicode_add_repaired(&field, record_field(record, i), record->spans[i].length);
        ARRAY_PUSH(stored.fields, text_release(&field));
    }
    ARRAY_PUSH(*records, stored);
}

typedef struct {
    StoredRecords *records;
    size_t most;
} Collector;

static bool collect(void *context, const Record *record) {
    Collector *collector = context;
    stored_records_add(collector->records, record);
    return collector->records->count < collector->most;
}

void stored_records_take(StoredRecords *records, RecordParser *parser, const char *bytes,
                         size_t length, size_t most) {
    Collector collector = {records, most};
    Error ignored;
    parser->handler = collect;
    parser->context = &collector;
    if (record_parser_feed(parser, bytes, length, NULL, &ignored))
        end_last_record(parser);
    record_parser_free(parser);
    parser->context = NULL;
}

void stored_records_parse(StoredRecords *records, const char *bytes, size_t length, char separator,
                          long line, size_t most) {
    RecordParser parser;
    record_parser_init(&parser, separator, line, NULL, NULL);
    stored_records_take(records, &parser, bytes, length, most);
}

const char *stored_record_field(const StoredRecord *record, int column) {
    return column >= 0 && (size_t)column < record->fields.count ? record->fields.items[column] : "";
}

int stored_record_filled(const StoredRecord *record) {
    int filled = 0;
    ARRAY_EACH (field, record->fields)
        filled += **field != '\0';
    return filled;
}

void stored_records_free(StoredRecords *records) {
    ARRAY_EACH (record, *records)
        strings_free(&record->fields);
    ARRAY_FREE(*records);
}
