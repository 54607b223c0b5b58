/* One line of JSON Lines as a record, by yajl. The top-level keys are the columns. */
#ifndef SAFEMAP_TABLE_JSON_LINE_H
#define SAFEMAP_TABLE_JSON_LINE_H

#include "safemap/base/names.h"
#include "safemap/table/records.h"

/* A zeroed reader has no columns. */
typedef struct JsonLine {
    Names keys;
    bool learning; /* a new key becomes a column; otherwise it is passed over */
    Text bytes;
    ARRAY(FieldSpan) spans;
    char fault[200];
} JsonLine;

/* Valid until the next call. Lists and objects stay as they were written, and null is empty. */
Record json_line_read(JsonLine *json, const char *text, size_t length, long line);
void json_line_free(JsonLine *json);
/* Whether the text begins as an object with a key does. */
bool json_begins_object(const char *text);

#endif
