/* Finds a table's separator and header in the first lines of its text. */
#ifndef SAFEMAP_TABLE_LAYOUT_H
#define SAFEMAP_TABLE_LAYOUT_H

#include "safemap/table/records.h"
#include "safemap/table/roles.h"

enum { LAYOUT_SAMPLE_ROWS = 1000 };

/* What the user has said of a file. Zeroed hints say nothing. */
typedef struct {
    const RoleChoices *choices;
    const char *encoding; /* a name that iconv knows */
    bool headerless;
    bool spaces_in_fields; /* so spaces are not the separator */
} TableHints;

typedef enum { HEADER_LINE, HEADER_NONE, HEADER_JSON_KEYS } HeaderKind;

typedef struct {
    HeaderKind header_kind;
    char separator;
    bool aligned;            /* a run of separators is one */
    Strings headers;         /* one for each field of a row; R's row names get an empty one */
    bool trailing_separator; /* rows, but not the header, end with one */
    bool row_names;
    int lines_passed; /* above the header, other than comments and blank lines */
    long header_line;
    size_t body_offset; /* where the rows start, in bytes and in lines */
    long body_line;
    StoredRecords sample; /* the first rows */
} Layout;

bool layout_detect(Layout *layout, const char *text, size_t length, const TableHints *hints,
                   const char *file, Error *error);
/* A parser for the rows from that line on. */
void layout_init_parser(const Layout *layout, RecordParser *parser, long line,
                        RecordHandler handler, void *context);
/* Whether the header is one that `count` writes. */
bool layout_holds_counts(const Layout *layout);
/* Whether the record has the header's fields; more that are empty do not count. */
bool layout_fits(const Layout *layout, const Record *record);

typedef enum { NOT_A_HEADER, SAME_HEADER, OTHER_HEADER } HeaderRepeat;

/* A quick test: whether the record starts and ends with names of the header, in any case. */
bool layout_resembles_header(const Layout *layout, const Record *record);
/* Recognises the header of a second file that was joined to the first. */
HeaderRepeat layout_repeats_header(const Layout *layout, const Record *record,
                                   const RoleChoices *choices);
const char *layout_separator_name(const Layout *layout);
/* The steps of layout_detect for files without a line of names. */
bool layout_detect_headerless(Layout *layout, const char *text, size_t length, size_t start,
                              const TableHints *hints);
/* From the body's start, which is already set. */
bool layout_detect_json(Layout *layout, const char *text, size_t length, const char *file,
                        Error *error);
/* That of Excel's line sep=; at the start; else 0. */
char layout_declared_separator(const char *text, size_t length, size_t start);
/* Moves the body's start down a line. */
void layout_pass_line(Layout *layout, const char *text, size_t length);
void layout_take_sample(Layout *layout, const char *text, size_t length);
/* Copies all but the sample. */
void layout_copy(Layout *copy, const Layout *layout);
void layout_free(Layout *layout);

#endif
