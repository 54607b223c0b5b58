/* Results for scripts. One series of calls writes JSON, or CSV: either the objects of one list as
   rows, or the fields outside all lists as a single row. */
#ifndef SAFEMAP_CLI_REPORT_H
#define SAFEMAP_CLI_REPORT_H

#include "safemap/base/text.h"

#include <stdio.h>

typedef enum { FORMAT_TABLE, FORMAT_CSV, FORMAT_JSON } Format;

enum { REPORT_DEPTH = 6 };

typedef struct {
    FILE *out;
    Format format;
    const char *row_list; /* the key of the list whose objects are CSV rows, or NULL */
    int depth;
    struct {
        const char *key;
        bool list, filled;
    } levels[REPORT_DEPTH];
    Strings header, row;
    bool header_written;
} Report;

void report_begin(Report *report, FILE *out, Format format, const char *row_list);
void report_end(Report *report);
/* Within a list, keys are NULL. */
void report_open_object(Report *report, const char *key);
void report_open_list(Report *report, const char *key);
void report_close(Report *report);
/* NULL and NAN are null. */
void report_text(Report *report, const char *key, const char *text);
void report_number(Report *report, const char *key, double number);
void report_flag(Report *report, const char *key, bool flag);
/* The same as report_text, and frees the text. */
void report_owned(Report *report, const char *key, char *text);
/* A list of texts; in CSV one field, joined by semicolons. */
void report_texts(Report *report, const char *key, const Strings *texts);

#endif
