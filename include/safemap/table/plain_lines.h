/* Splits lines without quotes into fields, as libcsv would, but many bytes at a time.
   tests/unit/records.c holds it to libcsv. */
#ifndef SAFEMAP_TABLE_PLAIN_LINES_H
#define SAFEMAP_TABLE_PLAIN_LINES_H

#include "safemap/table/records.h"

/* A run of whole lines. CR and LF each end one. Zeroed, it is empty. */
typedef struct PlainLines {
    Text bytes;             /* a copy, in which each field ends in NUL */
    ARRAY(FieldSpan) spans; /* an empty line has one, which is empty */
    ARRAY(uint32_t) ends;   /* for each line, the span after its last */
    bool padded;            /* some field begins or ends with a blank */
} PlainLines;

/* Takes the first few thousand bytes' worth of lines, stopping before one that holds a quote, is
   very long or has no end. Returns their length, which may be 0. */
size_t plain_lines_split(PlainLines *lines, const char *bytes, size_t length, char separator);
/* Drops the blanks around the fields of one line. */
void plain_lines_trim(PlainLines *lines, FieldSpan *spans, size_t count);
void plain_lines_free(PlainLines *lines);

#endif
