#include "safemap/table/table.h"

#include "safemap/base/clock.h"
#include "safemap/base/large_arrays.h"
#include "safemap/base/max_sizes.h"

#include <zlib.h>

/* A block leaves some of its huge pages to the rest of the line before it. */
enum { BLOCK_BYTES = (4 << 20) - (1 << 16), BLOCK_ROOM = 4 << 20 };
enum { HEAD_BYTES = 1 << 16, HEAD_LINES = LAYOUT_SAMPLE_ROWS + 200 };

bool table_open(Table *table, const char *path, SourceMode mode, TableHints hints,
                TableHandlers handlers, void *context, Error *error) {
    *table = (Table){.label = string_copy(source_label(path)),
                     .hints = hints,
                     .handlers = handlers,
                     .context = context,
                     .following = mode == SOURCE_FOLLOW,
                     .opened = clock_now()};
    table->stream = stream_open(path, mode, hints.encoding, error);
    return table->stream != NULL;
}

bool table_parse(Table *table, const char *bytes, size_t length, Error *error) {
    return record_parser_feed(&table->parser, bytes, length, table->label, error);
}

static void forget_file(Table *table) {
    if (table->begun)
        record_parser_free(&table->parser);
    layout_free(&table->layout);
    text_clear(&table->pending);
    table->pending_lines = 0;
    table->begun = false;
}

/* A file that starts afresh without a header goes on with the columns that it had. */
static bool continues_without_header(const Layout *old, const Layout *fresh,
                                     const RoleChoices *choices) {
    return old->headers.count && old->header_kind == HEADER_LINE && choices &&
           __builtin_popcount(roles_recognised(&fresh->headers, choices)) <
               MIN(2, __builtin_popcount(roles_recognised(&old->headers, choices)));
}

static bool begin(Table *table, size_t length, Error *error) {
    Layout fresh;
    if (!layout_detect(&fresh, text_string(&table->pending), length, &table->hints, table->label,
                       error)) {
        layout_free(&fresh);
        return false;
    }
    if (continues_without_header(&table->layout, &fresh, table->hints.choices)) {
        layout_free(&fresh);
        table->layout.body_offset = 0;
        table->layout.body_line = 1;
    } else {
        layout_free(&table->layout);
        table->layout = fresh;
    }
    layout_init_parser(&table->layout, &table->parser, table->layout.body_line,
                       table->handlers.record, table->context);
    table->begun = true;
    text_consume(&table->pending, table->layout.body_offset);
    return table->handlers.begin(table->context, table, error);
}

static bool head_is_complete(Table *table, size_t fresh_from, ReadStatus status) {
    table->pending_lines += (size_t)count_line_breaks(text_string(&table->pending) + fresh_from,
                                                      table->pending.count - fresh_from);
    if (table->following && table->pending_lines &&
        (status == READ_WAIT || clock_now() > table->opened + 0.5))
        return true;
    return status == READ_END || table->pending_lines > HEAD_LINES ||
           table->pending.count > MAX_ROW_BYTES;
}

static size_t ready_length(const Table *table, ReadStatus status) {
    size_t length = table->pending.count, whole = whole_lines_length(table->pending.items, length);
    bool ends_with_return =
        status == READ_WAIT && length && table->pending.items[length - 1] == '\r';
    /* An endless line goes to the parser, which refuses it. */
    return status == READ_END || ends_with_return || length - whole > MAX_FIELD_BYTES ? length
                                                                                      : whole;
}

static void start_afresh(Table *table) {
    Layout kept = table->layout;
    table->restarts += table->begun;
    table->cut_lines +=
        table->begun && (table->pending.count || !record_parser_between_records(&table->parser));
    table->layout = (Layout){0};
    forget_file(table);
    table->layout = kept;
}

static void add_to_fingerprint(Fingerprint *print, const char *bytes, size_t length) {
    enum { CHECKED_BYTES = 1 << 20 };
    uInt checked = (uInt)MIN(length, CHECKED_BYTES - MIN(print->length, CHECKED_BYTES));
    print->crc = (uint32_t)crc32(print->crc, (const Bytef *)bytes, checked);
    print->adler = (uint32_t)adler32(print->adler, (const Bytef *)bytes, checked);
    print->length += length;
}

/* A closing quote or brace shows that the last field is whole. */
static bool finish(Table *table, char last_byte, Error *error) {
    if (!record_parser_between_records(&table->parser) && last_byte != '"' && !table->parser.json)
        table->unended_line = table->parser.line;
    return record_parser_finish(&table->parser, table->label, error);
}

/* Not for followed files, as many of those may be open at once. */
static void make_room_for_blocks(Text *pending) {
    LARGE_RESERVE(*pending, BLOCK_ROOM);
    pending->items[pending->count] = '\0';
}

ReadStatus table_step(Table *table, Error *error) {
    size_t fresh_from = table->pending.count,
           most = MIN((size_t)HEAD_BYTES << MIN(table->blocks, 10), BLOCK_BYTES);
    if (!table->following && table->fingerprint.length >= BLOCK_BYTES / 16)
        make_room_for_blocks(&table->pending);
    ReadStatus status = stream_read(table->stream, &table->pending, most, error);
    table->blocks += table->begun && status == READ_DATA;
    if (status == READ_FAILED)
        return status;
    if (status == READ_RESTART) {
        start_afresh(table);
        return READ_DATA;
    }
    add_to_fingerprint(&table->fingerprint, text_string(&table->pending) + fresh_from,
                       table->pending.count - fresh_from);
    if (!table->begun) {
        if (!head_is_complete(table, fresh_from, status))
            return status;
        if (!begin(table, ready_length(table, status), error))
            return READ_FAILED;
    }
    size_t length = ready_length(table, status);
    const char *bytes = text_string(&table->pending);
    bool ok = table->handlers.lines
                  ? table->handlers.lines(table->context, table, bytes, length, error)
                  : table_parse(table, bytes, length, error);
    ok = ok && (status != READ_END || finish(table, bytes[length ? length - 1 : 0], error));
    text_consume(&table->pending, length);
    return ok ? status : READ_FAILED;
}

void table_close(Table *table) {
    forget_file(table);
    stream_close(table->stream);
    ARRAY_FREE(table->pending);
    free(table->label);
    *table = (Table){0};
}

bool table_read(const char *path, TableHints hints, TableHandlers handlers, void *context,
                Error *error) {
    Table table;
    ReadStatus status = table_open(&table, path, SOURCE_WHOLE, hints, handlers, context, error)
                            ? READ_DATA
                            : READ_FAILED;
    while (status != READ_END && status != READ_FAILED)
        status = table_step(&table, error);
    table_close(&table);
    return status == READ_END;
}

static bool stop_at_layout(void *context, const Table *table, Error *error) {
    (void)context, (void)table, (void)error;
    return false;
}

bool table_peek(const char *path, TableHints hints, Layout *layout, Error *error) {
    Table table;
    ReadStatus status = READ_DATA;
    if (table_open(&table, path, SOURCE_PEEK, hints, (TableHandlers){.begin = stop_at_layout}, NULL,
                   error))
        while (status != READ_FAILED)
            status = table_step(&table, error);
    bool found = table.begun;
    *layout = table.layout;
    table.layout = (Layout){0};
    table_close(&table);
    return found;
}
