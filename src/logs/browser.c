#include "safemap/logs/browser.h"

#include "safemap/base/output_file.h"
#include "safemap/model/model_file.h"
#include "safemap/table/fields.h"

#include <strings.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 13, MOST_CACHED_ROWS = 20000 };

static bool field_is(const Browser *browser, const Record *record, int column, const char *wanted) {
    const char *field = record_field(record, column);
    if (strcasecmp(field, wanted) == 0)
        return true;
    bool plain = true;
    for (const char *at = field; *at; at++)
        plain = plain && *at > '\'' && *at != '.' && *at != ',';
    if (plain)
        return false;
    char *name = field_name(field, browser->layout.separator, NULL);
    bool same = strcasecmp(name, wanted) == 0;
    free(name);
    return same;
}

/* A shown row has the format's columns, then these. */
enum { SHOWN_ARRIVAL, SHOWN_FILTERED };

static int shown_column(const Browser *browser, int which) {
    return (int)browser->format.table.headers.count + which;
}

static int role_column(const Browser *browser, Role role) {
    bool replaced = role == log_format_arrival(&browser->format) &&
                    log_format_has(&browser->format, role) && !row_tester_is_idle(&browser->tester);
    return replaced ? shown_column(browser, SHOWN_ARRIVAL) : browser->format.columns[role];
}

/* The record as the recipe reads it. Valid until the next call. */
static Record interpret(Browser *browser, const Record *record) {
    TestedRow row;
    Error reported_by_loading;
    if (row_tester_is_idle(&browser->tester))
        return *record;
    row_tester_run(&browser->tester, record, &row, &reported_by_loading);
    const char *arrival =
        record_field(&row.fields, browser->format.columns[log_format_arrival(&browser->format)]);
    if (row_undecided_test(&row) != ROW_TESTS)
        arrival = "";
    else if (row_holds(&row, TEST_UNSAFE) || row_holds(&row, TEST_GOAL))
        arrival = row_holds(&row, TEST_UNSAFE) ? UNSAFE_STATE : GOAL_STATE;
    record_builder_clear(&browser->shown);
    for (int column = 0; column < shown_column(browser, 0); column++)
        record_builder_add(&browser->shown, record_field(&row.fields, column),
                           strlen(record_field(&row.fields, column)));
    record_builder_add(&browser->shown, arrival, strlen(arrival));
    record_builder_add(&browser->shown, "filtered", row_is_filtered(&row) ? strlen("filtered") : 0);
    return record_builder_view(&browser->shown, record->line);
}

const char *browser_role(const Browser *browser, const StoredRecord *row, Role role) {
    return stored_record_field(row, role_column(browser, role));
}

bool browser_is_filtered(const Browser *browser, const StoredRecord *row) {
    return !row_tester_is_idle(&browser->tester) &&
           *stored_record_field(row, shown_column(browser, SHOWN_FILTERED));
}

/* A wide row or a path has a state if any of its steps does. */
static bool has_value(const Browser *browser, const Record *row, Role role, const char *wanted) {
    const LogFormat *format = &browser->format;
    bool found = field_is(browser, row, role_column(browser, role), wanted);
    for (size_t i = 0; !found && role == ROLE_STATE && i < format->step_columns.count; i++)
        found = field_is(browser, row, format->step_columns.items[i], wanted);
    return found || (role == ROLE_STATE && format->shape == SHAPE_PATHS &&
                     string_contains_folded(record_field(row, format->columns[role]), wanted));
}

static bool passes(Browser *browser, const Record *record) {
    Record row = {0};
    if (record_is_blank(record) ||
        (browser->masked && !line_set_has(&browser->lines, record->line)))
        return false;
    for (Role role = 0; role < LOG_ROLES; role++) {
        const char *wanted = browser->filter.value[role];
        if (wanted && !row.bytes)
            row = interpret(browser, record);
        if (wanted && !has_value(browser, &row, role, wanted))
            return false;
    }
    return true;
}

static bool count_row(void *context, const Record *record) {
    Browser *browser = context;
    browser->open.rows_before += passes(browser, record);
    return true;
}

Browser *browser_open(const LogSpec *spec, const Layout *layout, const LogFormat *format,
                      const RowFilter *filter) {
    Browser *browser = NEW(Browser, 1);
    browser->path = string_copy(spec->pattern);
    browser->recipe = recipe_hold(spec->recipe);
    browser->copy = -1;
    log_format_copy(&browser->format, format);
    layout_copy(&browser->layout, layout);
    for (Role role = 0; role < LOG_ROLES; role++)
        browser->filter.value[role] = string_copy(filter->value[role]);
    layout_init_parser(layout, &browser->parser, layout->body_line, count_row, browser);
    browser->open = (RowBlock){.offset = (int64_t)layout->body_offset, .line = layout->body_line};
    /* A recipe that is at fault says so when the log is loaded, and its rows can still be seen. */
    row_tester_open(&browser->tester, &browser->format, &browser->layout, spec->recipe,
                    spec->pattern, &browser->error);
    browser->stream =
        stream_open(spec->pattern, SOURCE_PEEK, spec->recipe->encoding, &browser->error);
    browser->failed = browser->ended = !browser->stream;
    return browser;
}

static int text_descriptor(const Browser *browser) {
    int own = stream_is_verbatim(browser->stream)
                  ? source_descriptor(stream_source(browser->stream))
                  : -1;
    return own >= 0 ? own : browser->copy;
}

static bool keep_copy(Browser *browser, size_t length) {
    if (text_descriptor(browser) != browser->copy)
        return true;
    if (browser->copy < 0)
        browser->copy = scratch_file_open();
    return scratch_file_write(browser->copy, browser->pending.items, length, browser->offset) ||
           FAIL(&browser->error, NOWHERE,
                "cannot keep a copy of the rows; set TMPDIR to a folder with room");
}

/* While a block is open, its rows_before counts its own rows. */
static void close_block(Browser *browser) {
    RowBlock block = browser->open;
    block.length = (size_t)(browser->offset - block.offset);
    block.rows_before = browser->row_count;
    if (browser->open.rows_before)
        ARRAY_PUSH(browser->blocks, block);
    browser->row_count += browser->open.rows_before;
    browser->open = (RowBlock){.offset = browser->offset, .line = browser->parser.line};
}

static bool index_more(Browser *browser) {
    ReadStatus status = READ_DATA;
    if (browser->pending.count < BLOCK_BYTES ||
        !whole_lines_length(browser->pending.items, browser->pending.count))
        status = stream_read(browser->stream, &browser->pending, BLOCK_BYTES, &browser->error);
    const char *text = text_string(&browser->pending);
    size_t length = whole_lines_length(text, MIN(browser->pending.count, BLOCK_BYTES));
    if (!length)
        length = status == READ_END && !browser->growing
                     ? browser->pending.count
                     : whole_lines_length(text, browser->pending.count);
    size_t above =
        (size_t)CLAMP((int64_t)browser->layout.body_offset - browser->offset, 0, (int64_t)length);
    if (status == READ_FAILED || !keep_copy(browser, length) ||
        !record_parser_feed(&browser->parser, text + above, length - above, browser->path,
                            &browser->error))
        return false;
    browser->offset += (int64_t)length;
    text_consume(&browser->pending, length);
    browser->ended = status == READ_END && (!browser->pending.count || !length);
    if (browser->ended && !browser->growing &&
        !record_parser_finish(&browser->parser, browser->path, &browser->error))
        return false;
    if (browser->offset > browser->open.offset && record_parser_between_records(&browser->parser))
        close_block(browser);
    return true;
}

bool browser_reach(Browser *browser, int64_t rows, Deadline deadline) {
    while (!browser->ended && browser->row_count <= rows) {
        if (!index_more(browser))
            browser->failed = browser->ended = true;
        if (deadline_passed(deadline))
            break;
    }
    return browser->ended || browser->row_count > rows;
}

void browser_resume(Browser *browser) {
    browser->ended = browser->failed;
}

typedef struct {
    Browser *browser;
    StoredRecords *rows;
} BlockReading;

static bool keep_row(void *context, const Record *record) {
    BlockReading *reading = context;
    if (passes(reading->browser, record)) {
        Record row = interpret(reading->browser, record);
        stored_records_add(reading->rows, &row);
    }
    return true;
}

static void forget_block(Browser *browser, CachedBlock *cached) {
    browser->cached_rows -= cached->rows.count;
    stored_records_free(&cached->rows);
    cached->block = 0;
}

static const StoredRecords *load_block(Browser *browser, size_t number) {
    CachedBlock *cached = &browser->cache[number % CACHED_BLOCKS];
    if (cached->block == number + 1)
        return &cached->rows;
    forget_block(browser, cached);
    for (size_t i = 0; i < CACHED_BLOCKS && browser->cached_rows > MOST_CACHED_ROWS; i++)
        forget_block(browser, &browser->cache[(number + CACHED_BLOCKS / 2 + i) % CACHED_BLOCKS]);
    const RowBlock *block = &browser->blocks.items[number];
    char *text = NEW(char, block->length);
    ssize_t length = pread(text_descriptor(browser), text, block->length, block->offset);
    BlockReading reading = {browser, &cached->rows};
    RecordParser parser;
    Error ignored;
    layout_init_parser(&browser->layout, &parser, block->line, keep_row, &reading);
    if (record_parser_feed(&parser, text, (size_t)MAX(length, 0), NULL, &ignored))
        record_parser_finish(&parser, NULL, &ignored);
    record_parser_free(&parser);
    free(text);
    cached->block = number + 1;
    browser->cached_rows += cached->rows.count;
    return &cached->rows;
}

/* The last block that starts no later than the row, or the line. */
static size_t find_block(const Browser *browser, int64_t wanted, bool by_line) {
    size_t low = 0, high = browser->blocks.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        const RowBlock *block = &browser->blocks.items[middle];
        *((by_line ? block->line : block->rows_before) <= wanted ? &low : &high) = middle;
    }
    return low;
}

const StoredRecord *browser_row(Browser *browser, int64_t row) {
    if (row < 0 || row >= browser->row_count)
        return NULL;
    size_t block = find_block(browser, row, false),
           at = (size_t)(row - browser->blocks.items[block].rows_before);
    const StoredRecords *rows = load_block(browser, block);
    return at < rows->count ? &rows->items[at] : NULL; /* the file may have changed since */
}

int64_t browser_row_at_line(Browser *browser, long line) {
    if (!browser->blocks.count)
        return 0;
    size_t block = find_block(browser, line, true);
    int64_t row = browser->blocks.items[block].rows_before;
    const StoredRecords *rows = load_block(browser, block);
    ARRAY_EACH (record, *rows)
        row += record->line < line;
    return row;
}

void row_filter_free(RowFilter *filter) {
    for (Role role = 0; role < LOG_ROLES; role++)
        string_replace(&filter->value[role], NULL);
}

void browser_close(Browser *browser) {
    if (!browser)
        return;
    for (size_t i = 0; i < CACHED_BLOCKS; i++)
        forget_block(browser, &browser->cache[i]);
    if (browser->copy >= 0)
        close(browser->copy);
    stream_close(browser->stream);
    record_parser_free(&browser->parser);
    layout_free(&browser->layout);
    row_tester_close(&browser->tester);
    record_builder_free(&browser->shown);
    recipe_free(browser->recipe);
    log_format_free(&browser->format);
    row_filter_free(&browser->filter);
    ARRAY_FREE(browser->lines);
    ARRAY_FREE(browser->pending);
    ARRAY_FREE(browser->blocks);
    free(browser->path);
    free(browser);
}
