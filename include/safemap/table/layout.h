/* Finds a table's separator and header in the first lines of its text. */
#ifndef SAFEMAP_TABLE_LAYOUT_H
#define SAFEMAP_TABLE_LAYOUT_H

#include "safemap/table/records.h"
#include "safemap/table/roles.h"

enum { LAYOUT_SAMPLE_ROWS = 1000 };

typedef struct {
    char separator;
    Strings headers;         /* one for each field of a row; R's row names get an empty one */
    bool trailing_separator; /* rows, but not the header, end with one */
    bool row_names;
    int lines_passed; /* above the header, other than comments and blank lines */
    long header_line;
    size_t body_offset; /* where the rows start, in bytes and in lines */
    long body_line;
    StoredRecords sample; /* the first rows */
} Layout;

bool layout_detect(Layout *layout, const char *text, size_t length, const RoleChoices *choices,
                   const char *file, Error *error);
/* Whether the record has the header's fields; more that are empty do not count. */
bool layout_fits(const Layout *layout, const Record *record);

typedef enum { NOT_A_HEADER, SAME_HEADER, OTHER_HEADER } HeaderRepeat;

/* Recognises the header of a second file that was joined to the first. */
HeaderRepeat layout_repeats_header(const Layout *layout, const Record *record,
                                   const RoleChoices *choices);
const char *layout_separator_name(const Layout *layout);
/* Copies all but the sample. */
void layout_copy(Layout *copy, const Layout *layout);
void layout_free(Layout *layout);

#endif
