/* Text to records, by libcsv or from JSON Lines, with the line on which each record starts. */
#ifndef SAFEMAP_TABLE_RECORDS_H
#define SAFEMAP_TABLE_RECORDS_H

#include "safemap/base/error.h"

#include <csv.h>

typedef struct {
    uint32_t start, length;
} FieldSpan;

/* Valid during the handler's call. Each field ends in NUL, and 8 bytes from its start may be read.
 */
typedef struct {
    const char *bytes;
    const FieldSpan *spans;
    int count;
    long line;
    bool multiline;
    const char *fault; /* why its fields cannot be trusted, with a remedy; else NULL */
} Record;

static inline const char *record_field(const Record *record, int column) {
    return column >= 0 && column < record->count ? record->bytes + record->spans[column].start : "";
}

bool record_is_blank(const Record *record);
uint64_t record_hash(const Record *record, uint64_t seed);

/* Makes a record field by field. A zeroed builder is empty. */
typedef struct {
    Text bytes;
    ARRAY(FieldSpan) spans;
} RecordBuilder;

void record_builder_clear(RecordBuilder *builder);
/* The bytes may be those of an earlier field. */
void record_builder_add(RecordBuilder *builder, const char *bytes, size_t length);
/* Valid until the builder changes. */
Record record_builder_view(const RecordBuilder *builder, long line);
void record_builder_free(RecordBuilder *builder);

/* Returning false ends the parse. Empty lines are not reported. */
typedef bool (*RecordHandler)(void *context, const Record *record);

typedef struct {
    struct csv_parser csv;
    RecordHandler handler;
    void *context;
    long line; /* where the next record starts */
    Text bytes;
    ARRAY(FieldSpan) spans;
    bool after_return, quotes_seen, stopped;
    bool aligned;             /* a run of separators is one */
    struct JsonLine *json;    /* NULL for CSV */
    struct PlainLines *plain; /* NULL until it is needed */
    const char *excess;       /* the limit that was passed, if any */
} RecordParser;

void record_parser_init(RecordParser *parser, char separator, long line, RecordHandler handler,
                        void *context);
/* Makes a new parser read JSON Lines with these columns. */
void record_parser_expect_json(RecordParser *parser, const Strings *keys);
/* False once the handler has stopped the parse, or with `error` set when a limit is passed. */
bool record_parser_feed(RecordParser *parser, const char *bytes, size_t length, const char *file,
                        Error *error);
/* Ends the last record. False as above, or when a quote is still open. */
bool record_parser_finish(RecordParser *parser, const char *file, Error *error);
/* For input that may go on. It fails if an open quote holds what look like rows of that width. */
bool record_parser_check_pause(const RecordParser *parser, size_t width, const char *file,
                               Error *error);
bool record_parser_between_records(const RecordParser *parser);
void record_parser_free(RecordParser *parser);

/* The length of the text's whole lines. A final CR is held back, as an LF may follow. */
size_t whole_lines_length(const char *bytes, size_t length);
/* CRLF is one. The byte after the last must be readable. */
long count_line_breaks(const char *bytes, size_t length);

/* Records kept in memory. */
typedef struct {
    Strings fields;
    long line;
} StoredRecord;

typedef ARRAY(StoredRecord) StoredRecords;

/* Adds a copy of the record, its fields repaired to UTF-8. */
void stored_records_add(StoredRecords *records, const Record *record);
/* Parses a text, forgiving an unfinished last record, until `records` holds `most`. */
void stored_records_parse(StoredRecords *records, const char *bytes, size_t length, char separator,
                          long line, size_t most);
/* The same, with a new parser of any kind, which it frees. */
void stored_records_take(StoredRecords *records, RecordParser *parser, const char *bytes,
                         size_t length, size_t most);
const char *stored_record_field(const StoredRecord *record, int column);
int stored_record_filled(const StoredRecord *record);
void stored_records_free(StoredRecords *records);

#endif
