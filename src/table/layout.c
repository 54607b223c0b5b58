#include "safemap/table/layout.h"

#include "safemap/base/names.h"
#include "safemap/base/unicode.h"
#include "safemap/table/json_line.h"
#include "safemap/table/long_lines.h"

#include <ctype.h>

enum { LINES_SEARCHED = 100, ROWS_COMPARED = 20 };

/* The marks of a header, which add up to a line's rank. The last three leave no doubt. */
enum {
    FITS = 2,
    FULL = 4,
    NO_COMMENT = 8,
    SEVERAL_ROLES = 16,
    NAMES_STATE = 32,
    CERTAIN = 1 + NO_COMMENT + SEVERAL_ROLES + NAMES_STATE
};

static const char SEPARATORS[] = ",;\t|";

/* A line that could be the header, under one separator. */
typedef struct {
    char separator;
    size_t offset;
    long line;
    int rank; /* the higher the likelier; 0 for none */
    size_t width;
} Candidate;

/* The commonest number of fields. */
static size_t usual_width(const StoredRecords *rows, size_t first) {
    size_t usual = 0, most = 0, end = MIN(rows->count, first + ROWS_COMPARED);
    for (size_t i = first; i < end; i++) {
        size_t alike = 0, width = rows->items[i].fields.count;
        for (size_t j = first; j < end; j++)
            alike += rows->items[j].fields.count == width;
        if (alike > most && stored_record_filled(&rows->items[i])) {
            most = alike;
            usual = width;
        }
    }
    return usual;
}

/* Removes the "# " that NumPy puts before a header. */
static void uncomment(Strings *headers) {
    char **first = &headers->items[0];
    if (**first == '#')
        string_replace(first, name_canonical(*first + 1));
}

/* Naming the state counts most, then not being a comment, then looking like the rows below. */
static int rank_line(StoredRecords *lines, size_t at, const RoleChoices *choices) {
    StoredRecord *line = &lines->items[at];
    if (!stored_record_filled(line))
        return 0;
    bool comment = line->fields.items[0][0] == '#';
    uncomment(&line->fields);
    size_t width = line->fields.count, below = usual_width(lines, at + 1);
    bool fits = !below || below == width || (width > 1 && below == width + 1);
    bool full = 2 * (size_t)stored_record_filled(line) > width;
    unsigned roles = roles_recognised(&line->fields, choices);
    bool several = __builtin_popcount(roles) > 1;
    bool named = (roles & 1U << ROLE_STATE) && (several || (fits && (full || width <= 2)));
    int rank = 1 + NAMES_STATE * named + SEVERAL_ROLES * (named && several) +
               NO_COMMENT * !comment + FULL * (width > 1 && full) + FITS * fits;
    return MIN(rank, CERTAIN);
}

static void consider(Candidate *best, char separator, const char *text, size_t length, size_t at,
                     long line, const RoleChoices *choices) {
    StoredRecords lines = {0};
    size_t offsets[LINES_SEARCHED + ROWS_COMPARED];
    /* Line by line, so that a stray quote in a title hides nothing. */
    for (; at < length && lines.count < COUNT_OF(offsets); line++) {
        size_t end = line_end(text, length, at);
        offsets[lines.count] = at;
        stored_records_parse(&lines, text + at, end - at, separator, line, lines.count + 1);
        at = end;
    }
    for (size_t i = 0; i < MIN(lines.count, LINES_SEARCHED); i++) {
        Candidate here = {separator, offsets[i], lines.items[i].line, rank_line(&lines, i, choices),
                          lines.items[i].fields.count};
        bool earlier_or_wider =
            here.line < best->line || (here.line == best->line && here.width > best->width);
        if (here.rank > best->rank || (here.rank == best->rank && earlier_or_wider))
            *best = here;
        if (here.rank == CERTAIN)
            break;
    }
    stored_records_free(&lines);
}

char layout_declared_separator(const char *text, size_t length, size_t start) {
    const char *first = text + start + (text[start] == '"');
    bool declared = start + 6 < length &&
                    (string_starts(first, "sep=") || string_starts(first, "SEP=")) &&
                    first[4] != '\n' && first[4] != '\r';
    return declared ? first[4] : (char)0;
}

void layout_pass_line(Layout *layout, const char *text, size_t length) {
    layout->body_offset = line_end(text, length, layout->body_offset);
    layout->body_line++;
}

static Candidate find_header(const char *text, size_t length, size_t start,
                             const RoleChoices *choices) {
    Candidate best = {0};
    char declared = layout_declared_separator(text, length, start);
    if (declared) {
        consider(&best, declared, text, length, line_end(text, length, start), 2, choices);
        return best;
    }
    for (const char *separator = SEPARATORS; *separator; separator++)
        consider(&best, *separator, text, length, start, 1, choices);
    if (best.width <= 1) {
        Candidate spaced = {0}; /* as R's write.table saves by default */
        consider(&spaced, ' ', text, length, start, 1, choices);
        if (spaced.rank > NAMES_STATE + SEVERAL_ROLES && spaced.rank > best.rank)
            return spaced;
    }
    return best;
}

static bool note_header(void *context, const Record *record) {
    stored_records_add(context, record);
    return true;
}

/* Reads the header, which quoted line breaks may spread over several lines. */
static bool read_header(Layout *layout, const char *text, size_t length, size_t at,
                        const char *file, Error *error) {
    StoredRecords header = {0};
    RecordParser parser;
    record_parser_init(&parser, layout->separator, layout->header_line, note_header, &header);
    bool ok = true;
    for (size_t end = 0; ok && !header.count && at < length; at = end) {
        end = line_end(text, length, at);
        ok = record_parser_feed(&parser, text + at, end - at, file, error);
    }
    ok = ok && (header.count || record_parser_finish(&parser, file, error));
    if (ok && header.count) {
        ARRAY_EACH (field, header.items[0].fields)
            ARRAY_PUSH(layout->headers, name_canonical(*field));
        uncomment(&layout->headers);
    }
    layout->body_offset = at;
    layout->body_line = parser.line;
    record_parser_free(&parser);
    stored_records_free(&header);
    return ok;
}

/* Rows with one field more than the header have R's row names, or end with a separator. */
static void explain_extra_field(Layout *layout) {
    size_t width = layout->headers.count, longer = 0, empty_ends = 0;
    if (usual_width(&layout->sample, 0) != width + 1)
        return;
    Names firsts = {0};
    ARRAY_EACH (row, layout->sample)
        if (row->fields.count == width + 1 && stored_record_filled(row)) {
            longer++;
            empty_ends += !*ARRAY_LAST(row->fields);
            names_add(&firsts, row->fields.items[0]);
        }
    layout->trailing_separator = empty_ends == longer;
    /* Row names are distinct, except that they start again where files were joined. */
    size_t joins = 0;
    ARRAY_EACH (row, layout->sample)
        joins += row->fields.count == width &&
                 headers_match(row->fields.items[0], layout->headers.items[0]);
    if (!layout->trailing_separator && firsts.list.count * (joins + 1) >= longer) {
        ARRAY_PUSH(layout->headers, NULL);
        memmove(layout->headers.items + 1, layout->headers.items, width * sizeof(char *));
        layout->headers.items[0] = string_copy("");
        layout->row_names = true;
    }
    names_free(&firsts);
}

static bool occurs_in_column(const Layout *layout, int column, const char *value) {
    ARRAY_EACH (row, layout->sample)
        if (*value && string_equal(stored_record_field(row, column), value))
            return true;
    return false;
}

/* The first line above the header that has a state in its place, or the first of two that have
   one anywhere; 0 if there is none. */
static long find_data_above(Layout *layout, const char *text, size_t length, char separator,
                            int state) {
    StoredRecords above = {0};
    long line = 0, suspect = 0;
    stored_records_parse(&above, text, length, separator, 1, LINES_SEARCHED);
    ARRAY_EACH (row, above) {
        const char *first = row->fields.items[0];
        if (line || !stored_record_filled(row) || *first == '#' || string_starts(first, "sep="))
            continue;
        bool names_state = false;
        layout->lines_passed += separator == SEPARATORS[0];
        for (size_t i = 0; row->fields.count > 1 && i < MIN(row->fields.count, ROWS_COMPARED); i++)
            names_state = names_state || occurs_in_column(layout, state, row->fields.items[i]);
        if (names_state &&
            (suspect || (row->fields.count == layout->headers.count &&
                         occurs_in_column(layout, state, stored_record_field(row, state)))))
            line = suspect ? suspect : row->line;
        suspect = names_state ? row->line : 0;
    }
    stored_records_free(&above);
    return line;
}

/* Lines above the header are passed over, so they must not be data. */
static bool check_preamble(Layout *layout, const char *text, size_t length,
                           const RoleChoices *choices, const char *file, Error *error) {
    int state = NO_COLUMN;
    long line = 0;
    Error ambiguous;
    role_find(&layout->headers, choices, ROLE_STATE, &state, NOWHERE, &ambiguous);
    for (const char *separator = SEPARATORS; *separator && !line; separator++)
        line = find_data_above(layout, text, length, *separator, state);
    return !line || FAIL(error, (Place){file, line},
                         "this looks like a row of data, but the header is below it on line %ld; "
                         "move the header to the top",
                         layout->header_line);
}

void layout_init_parser(const Layout *layout, RecordParser *parser, long line,
                        RecordHandler handler, void *context) {
    record_parser_init(parser, layout->separator, line, handler, context);
    parser->aligned = layout->aligned;
    if (layout->header_kind == HEADER_JSON_KEYS)
        record_parser_expect_json(parser, &layout->headers);
}

void layout_take_sample(Layout *layout, const char *text, size_t length) {
    RecordParser parser;
    stored_records_free(&layout->sample);
    layout_init_parser(layout, &parser, layout->body_line, NULL, NULL);
    stored_records_take(&layout->sample, &parser, text + layout->body_offset,
                        length - layout->body_offset, LAYOUT_SAMPLE_ROWS);
}

static const char *const COUNTS_HEADERS[] = {
    "state,next_state,count", "state,action,next_state,count", "time,state,next_state,count",
    "time,state,action,next_state,count", NULL};

bool layout_holds_counts(const Layout *layout) {
    char *header = strings_join(&layout->headers, ",");
    bool counts = string_index(COUNTS_HEADERS, header) >= 0;
    free(header);
    return counts;
}

static bool starts_as_counts(const char *text) {
    char *line = string_slice(text, strcspn(text, "\r\n"));
    bool counts = string_index(COUNTS_HEADERS, line) >= 0;
    free(line);
    return counts;
}

/* Columns that are lined up with spaces, as programs print them, with a name over each. */
static bool detect_aligned(Layout *layout, const char *text, size_t length, size_t start) {
    bool even = layout_detect_headerless(layout, text, length, start, &(TableHints){0}) &&
                layout->aligned && layout->sample.count > 1;
    ARRAY_EACH (row, layout->sample)
        even = even && row->fields.count == layout->headers.count;
    if (!even) {
        layout_free(layout);
        return false;
    }
    for (size_t i = 0; i < layout->headers.count; i++)
        string_replace(&layout->headers.items[i],
                       name_canonical(layout->sample.items[0].fields.items[i]));
    layout->header_kind = HEADER_LINE;
    layout->header_line = layout->sample.items[0].line;
    while (layout->body_line <= layout->header_line)
        layout_pass_line(layout, text, length);
    layout_take_sample(layout, text, length);
    return true;
}

static bool has_run_of_spaces(const char *text, size_t length) {
    for (size_t i = 0; i + 1 < length; i++)
        if (text[i] == ' ' && (!i || text[i - 1] == ' ' || text[i - 1] == '\n'))
            return true;
    return false;
}

/* Holds the lines as far as `end` to the limits. If the layout divides them into no columns, that
   may be because the right separator makes too many. */
static bool check_first_lines(char separator, size_t width, const char *text, size_t end,
                              const TableHints *hints, const char *file, Error *error) {
    Layout likely = {.separator = separator};
    if (width <= 1)
        likely.separator =
            commonest_separator(text, end, hints->spaces_in_fields ? SEPARATORS : ",;\t| ");
    likely.aligned = likely.separator == ' ';
    return long_lines_check(&likely, text, end, file, error);
}

static bool detect_header(Layout *layout, const char *text, size_t length, size_t start,
                          const TableHints *hints, const char *file, Error *error) {
    static const RoleChoices NO_CHOICES;
    const RoleChoices *choices = hints->choices ? hints->choices : &NO_CHOICES;
    Candidate header = find_header(text, length, start, choices);
    bool may_be_aligned = header.separator == ' ' ? has_run_of_spaces(text + start, length - start)
                                                  : header.width <= 1 && header.rank < NAMES_STATE;
    if (may_be_aligned && !hints->spaces_in_fields && detect_aligned(layout, text, length, start))
        return true;
    if (header.rank < NAMES_STATE &&
        !check_first_lines(header.separator, header.width, text,
                           line_end(text, length, header.offset), hints, file, error))
        return false;
    layout->separator = header.separator;
    layout->header_line = header.line;
    if (!header.rank) {
        header.offset = start;
        layout->separator = ',';
        layout->header_line = 1;
    }
    if (!read_header(layout, text, length, header.offset, file, error))
        return false;
    if (!header.rank || !layout->headers.count)
        return FAIL(error, (Place){file, 0},
                    "the file is empty; it needs a header such as state,next_state and then rows");
    layout_take_sample(layout, text, length);
    explain_extra_field(layout);
    return check_preamble(layout, text + start, header.offset - start, choices, file, error);
}

static bool detect_no_header(Layout *layout, const char *text, size_t length, size_t start,
                             const TableHints *hints, const char *file, Error *error) {
    bool has_rows = layout_detect_headerless(layout, text, length, start, hints);
    return check_first_lines(layout->separator, layout->headers.count, text,
                             line_end(text, length, layout->body_offset), hints, file, error) &&
           (has_rows || FAIL(error, (Place){file, 0}, "the file is empty; add some rows"));
}

/* Whether JSON Lines begin here or below comments; the body then starts with them. */
static bool find_json(Layout *layout, const char *text, size_t length, size_t start) {
    Layout below = {.body_line = 1};
    for (size_t at = start; at < length; at = below.body_offset) {
        const char *first = text + at + strspn(text + at, " \t\r\n");
        if (json_begins_object(first)) {
            *layout = below;
            return true;
        }
        if (below.body_line > LINES_SEARCHED || !(*first == '#' || string_starts(first, "//")))
            break;
        layout_pass_line(&below, text, length);
    }
    return false;
}

bool layout_detect(Layout *layout, const char *text, size_t length, const TableHints *hints,
                   const char *file, Error *error) {
    size_t start = string_starts(text, "\ufeff") ? 3 : 0;
    const char *first = text + start + strspn(text + start, " \t\r\n");
    *layout = (Layout){0};
    if (memchr(text, '\0', line_end(text, length, start)))
        return FAIL(error, (Place){file, 1}, "this is not a text file; save it as CSV");
    if (*first == '[' && json_begins_object(first + 1))
        return FAIL(error, (Place){file, 1},
                    "this is one JSON array; turn it into JSON Lines: jq -c '.[]' FILE");
    if (find_json(layout, text, length, start))
        return layout_detect_json(layout, text, length, file, error);
    /* Counts may be given in place of a log that had no header. */
    if (hints->headerless && !starts_as_counts(text + start))
        return detect_no_header(layout, text, length, start, hints, file, error);
    return detect_header(layout, text, length, start, hints, file, error);
}

bool layout_fits(const Layout *layout, const Record *record) {
    int width = (int)layout->headers.count;
    if (record->count == width + 1)
        return layout->trailing_separator && !record->spans[width].length;
    /* A header that ends with a separator asks for no field there. */
    return record->count == width || (record->count == width - 1 && !*ARRAY_LAST(layout->headers));
}

/* As headers_match, for ASCII, and without allocating. */
static bool spelt_alike(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " _-.");
        b += strspn(b, " _-.");
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b) || !*a)
            return !*a && !*b;
    }
}

static bool is_a_header(const Layout *layout, const char *field) {
    if (is_digit(*field))
        return false;
    ARRAY_EACH (header, layout->headers)
        if (((**header ^ *field) & ~0x20) == 0 && spelt_alike(*header, field))
            return true;
    return false;
}

bool layout_resembles_header(const Layout *layout, const Record *record) {
    return record->count > 1 && is_a_header(layout, record_field(record, 0)) &&
           is_a_header(layout, record_field(record, record->count - 1));
}

HeaderRepeat layout_repeats_header(const Layout *layout, const Record *record,
                                   const RoleChoices *choices) {
    StoredRecords stored = {0};
    stored_records_add(&stored, record);
    Strings *fields = &stored.items[0].fields;
    char *first = name_canonical(fields->items[0]);
    /* After a byte-order mark, libcsv leaves a field's quotes in place. */
    size_t length = strlen(first),
           quoted = length > 1 && first[0] == '"' && first[length - 1] == '"';
    string_replace(&fields->items[0], string_slice(first + quoted, length - 2 * quoted));
    free(first);
    uncomment(fields);
    size_t shift = fields->count + 1 == layout->headers.count && !*layout->headers.items[0];
    bool same = fields->count + shift == layout->headers.count;
    for (size_t i = 0; same && i < fields->count; i++)
        same = headers_match(fields->items[i], layout->headers.items[i + shift]);
    /* Short aliases are also common names of states and actions, so they count only if
       they are all there is. */
    const char *state = choices->header[ROLE_STATE] ? choices->header[ROLE_STATE] : "state";
    bool other = false;
    ARRAY_EACH (field, *fields)
        other = other || (!same && headers_match(*field, state));
    unsigned roles = roles_recognised(fields, choices),
             both_ends = 1U << ROLE_STATE | 1U << ROLE_NEXT_STATE;
    other =
        (other && __builtin_popcount(roles) > 1) ||
        ((roles & both_ends) == both_ends && (size_t)__builtin_popcount(roles) == fields->count);
    bool permuted = !same && fields->count > 1 && fields->count == layout->headers.count;
    for (size_t i = 0; permuted && i < fields->count; i++) {
        int found = 0;
        ARRAY_EACH (field, *fields)
            found += spelt_alike(*field, layout->headers.items[i]);
        permuted = found == 1;
    }
    stored_records_free(&stored);
    if (same)
        return SAME_HEADER;
    return other || permuted ? OTHER_HEADER : NOT_A_HEADER;
}

const char *layout_separator_name(const Layout *layout) {
    static const char *const NAMES[] = {"comma", "semicolon", "tab", "pipe"};
    if (layout->header_kind == HEADER_JSON_KEYS)
        return "JSON Lines";
    const char *known = layout->separator ? strchr(SEPARATORS, layout->separator) : NULL;
    if (known)
        return NAMES[known - SEPARATORS];
    return layout->separator == ' ' ? "space" : "custom";
}

void layout_copy(Layout *copy, const Layout *layout) {
    *copy = *layout;
    copy->headers = (Strings){0};
    copy->sample = (StoredRecords){0};
    strings_append(&copy->headers, &layout->headers);
}

void layout_free(Layout *layout) {
    strings_free(&layout->headers);
    stored_records_free(&layout->sample);
    *layout = (Layout){0};
}
