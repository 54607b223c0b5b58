/* The raw rows of a log, for a person to page through. Memory holds an index of blocks and a
   few of them; text that cannot be read twice is copied to a scratch file. */
#ifndef SAFEMAP_LOGS_BROWSER_H
#define SAFEMAP_LOGS_BROWSER_H

#include "safemap/base/clock.h"
#include "safemap/logs/hiding.h"
#include "safemap/logs/row_tests.h"
#include "safemap/table/stream.h"

typedef struct {
    char *value[LOG_ROLES]; /* a row must have each that is not NULL */
} RowFilter;

typedef struct {
    int64_t offset;
    size_t length;
    long line;
    int64_t rows_before; /* that pass the filter */
} RowBlock;

enum { CACHED_BLOCKS = 256 };

typedef struct {
    size_t block; /* its number + 1, or 0 */
    StoredRecords rows;
} CachedBlock;

typedef struct {
    Stream *stream;
    char *path;
    Layout layout;
    LogFormat format;
    Recipe *recipe;
    RowTester tester;
    RecordBuilder shown; /* the latest row, as browser_row gives it */
    RowFilter filter;
    bool masked; /* set it, and fill `lines`, to pass no others */
    LineSet lines;
    int copy; /* the scratch file, or -1 */
    Text pending;
    int64_t offset; /* of `pending` in the text */
    RecordParser parser;
    ARRAY(RowBlock) blocks; /* those with rows that pass; the last may be still open */
    RowBlock open;
    int64_t row_count; /* so far */
    bool growing;      /* set it to hold back a half-written last line */
    bool ended, failed;
    Error error;
    CachedBlock cache[CACHED_BLOCKS];
    size_t cached_rows;
} Browser;

/* Keeps copies of its arguments. Failure shows in `failed`. */
Browser *browser_open(const LogSpec *spec, const Layout *layout, const LogFormat *format,
                      const RowFilter *filter);
/* Indexes until there are more than `rows` rows or the text ends. True when it has. */
bool browser_reach(Browser *browser, int64_t rows, Deadline deadline);
/* Looks again for rows past the end, as in a file that grows. */
void browser_resume(Browser *browser);
/* NULL past the rows indexed so far. Valid until the next call. Its first fields are the file's. */
const StoredRecord *browser_row(Browser *browser, int64_t row);
/* What the row has for a role, after bins, joins and conditions; "" if it has nothing. */
const char *browser_role(const Browser *browser, const StoredRecord *row, Role role);
bool browser_is_filtered(const Browser *browser, const StoredRecord *row);
/* The first indexed row on or after the line; row_count if there is none yet. */
int64_t browser_row_at_line(Browser *browser, long line);
void browser_close(Browser *browser);

void row_filter_free(RowFilter *filter);

#endif
