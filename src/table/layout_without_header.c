/* The layouts of files that have no line of names: numbered columns, and JSON Lines. */
#include "safemap/base/max_sizes.h"
#include "safemap/table/json_line.h"
#include "safemap/table/layout.h"

/* How many of the sampled rows have several fields. */
static int rows_divided(const Layout *layout) {
    int divided = 0;
    ARRAY_EACH (row, layout->sample)
        divided += row->fields.count > 1;
    return divided;
}

/* The rarer separators come first, as a comma may be a decimal mark and a space part of a date. */
static void choose_separator(Layout *layout, const char *text, size_t length,
                             const TableHints *hints) {
    char best = ',';
    int most = 0;
    for (const char *separator = "\t;|,"; *separator; separator++) {
        layout->separator = *separator;
        layout_take_sample(layout, text, length);
        if (rows_divided(layout) > most) {
            most = rows_divided(layout);
            best = *separator;
        }
    }
    if (!most && !hints->spaces_in_fields) {
        layout->separator = ' ';
        layout->aligned = true;
        layout_take_sample(layout, text, length);
        if (rows_divided(layout) > 0)
            return;
    }
    layout->separator = best;
    layout->aligned = false;
    layout_take_sample(layout, text, length);
}

bool layout_detect_headerless(Layout *layout, const char *text, size_t length, size_t start,
                              const TableHints *hints) {
    *layout = (Layout){.header_kind = HEADER_NONE, .body_offset = start, .body_line = 1};
    layout->separator = layout_declared_separator(text, length, start);
    if (layout->separator)
        layout_pass_line(layout, text, length);
    while (string_starts(text + layout->body_offset, "# ")) {
        const char *end = text + layout->body_offset + strcspn(text + layout->body_offset, "\r\n");
        if (end >= text + length)
            break;
        layout_pass_line(layout, text, length);
    }
    if (layout->separator)
        layout_take_sample(layout, text, length);
    else
        choose_separator(layout, text, length, hints);
    size_t width = 0;
    ARRAY_EACH (row, layout->sample)
        width = MAX(width, row->fields.count);
    for (size_t column = 1; column <= width; column++)
        strings_addf(&layout->headers, "%zu", column);
    return width > 0;
}

typedef struct {
    size_t rows;
    bool first_is_faulty;
    long too_wide; /* the line by which there are too many keys, or 0 */
} KeySearch;

static bool pass_row(void *context, const Record *record) {
    KeySearch *search = context;
    if (!search->rows++)
        search->first_is_faulty = record->fault && !record->count;
    search->too_wide = record->count > MAX_COLUMNS ? record->line : 0;
    return !search->too_wide && search->rows < LAYOUT_SAMPLE_ROWS;
}

bool layout_detect_json(Layout *layout, const char *text, size_t length, const char *file,
                        Error *error) {
    layout->header_kind = HEADER_JSON_KEYS;
    layout->separator = ',';
    KeySearch search = {0};
    RecordParser parser;
    Error ignored;
    layout_init_parser(layout, &parser, layout->body_line, pass_row, &search);
    parser.json->learning = true;
    if (record_parser_feed(&parser, text + layout->body_offset, length - layout->body_offset, file,
                           &ignored))
        record_parser_finish(&parser, file, &ignored);
    strings_append(&layout->headers, &parser.json->keys.list);
    record_parser_free(&parser);
    if (search.too_wide)
        return FAIL(error, (Place){file, search.too_wide},
                    "by this line there are more than 65,536 columns, as each key is one; keep "
                    "only the keys that are needed");
    if (search.first_is_faulty || !layout->headers.count)
        return FAIL(error, (Place){file, layout->body_line},
                    "this is JSON, but not with one object of at most 8 MiB on each line; turn it "
                    "into JSON Lines with jq -c");
    layout_take_sample(layout, text, length);
    return true;
}
