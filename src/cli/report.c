#include "safemap/cli/report.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/table/fields.h"

#include <math.h>

static void write_json_string(FILE *out, const char *text) {
    Text valid = {0};
    unicode_add_repaired(&valid, text, strlen(text));
    putc('"', out);
    for (const unsigned char *at = (const unsigned char *)valid.items; *at; at++) {
        if (*at == '"' || *at == '\\')
            fprintf(out, "\\%c", *at);
        else if (*at < ' ' || *at == 0x7F)
            fprintf(out, "\\u%04x", *at);
        else if (*at == 0xC2 && at[1] < 0xA0) /* the C1 controls */
            fprintf(out, "\\u%04x", *++at);
        else
            putc(*at, out);
    }
    putc('"', out);
    ARRAY_FREE(valid);
}

/* The top level and its lists get a line for each item; what lies deeper stays on one. */
static bool breaks_lines(const Report *report) {
    return report->depth == 0 || (report->depth == 1 && report->levels[1].list);
}

static void begin_json_item(Report *report, const char *key) {
    bool *filled = &report->levels[report->depth].filled;
    if (breaks_lines(report))
        fprintf(report->out, "%s\n%*s", *filled ? "," : "", 2 * (report->depth + 1), "");
    else if (*filled)
        fputs(", ", report->out);
    *filled = true;
    if (key)
        fprintf(report->out, "\"%s\": ", key);
}

static bool within_row_list(const Report *report) {
    return report->row_list && report->depth >= 1 && report->levels[1].list &&
           string_equal(report->levels[1].key, report->row_list);
}

static void add_csv_field(Report *report, const char *key, const char *text) {
    if (report->row_list ? !within_row_list(report) || report->depth != 2
                         : report->depth > 1 || report->levels[report->depth].list)
        return;
    if (!report->header_written)
        strings_addf(&report->header, "%s%s%s", report->depth == 1 ? report->levels[1].key : "",
                     report->depth == 1 ? "_" : "", key ? key : "");
    ARRAY_PUSH(report->row, string_copy(text));
}

static void write_csv_line(FILE *out, Strings *fields) {
    for (size_t i = 0; i < fields->count; i++) {
        field_write_name(out, fields->items[i]);
        putc(i + 1 < fields->count ? ',' : '\n', out);
    }
    strings_free(fields);
}

static void end_csv_row(Report *report) {
    report->header_written = true;
    write_csv_line(report->out, &report->header);
    write_csv_line(report->out, &report->row);
}

void report_begin(Report *report, FILE *out, Format format, const char *row_list) {
    *report = (Report){.out = out, .format = format, .row_list = row_list};
    if (format == FORMAT_JSON)
        putc('{', out);
}

void report_end(Report *report) {
    if (report->format == FORMAT_JSON)
        fputs("\n}\n", report->out);
    else
        end_csv_row(report);
}

static void open_level(Report *report, const char *key, bool list) {
    if (report->format == FORMAT_JSON) {
        begin_json_item(report, key);
        putc(list ? '[' : '{', report->out);
    }
    report->depth++;
    report->levels[report->depth].key = key ? key : "";
    report->levels[report->depth].list = list;
    report->levels[report->depth].filled = false;
}

void report_open_object(Report *report, const char *key) {
    open_level(report, key, false);
}

void report_open_list(Report *report, const char *key) {
    open_level(report, key, true);
}

void report_close(Report *report) {
    if (report->format == FORMAT_JSON)
        fprintf(report->out, "%s%c",
                breaks_lines(report) && report->levels[report->depth].filled ? "\n  " : "",
                report->levels[report->depth].list ? ']' : '}');
    else if (report->depth == 2 && within_row_list(report))
        end_csv_row(report);
    report->depth--;
}

/* A number, true or false; NULL for null. */
static void add_bare(Report *report, const char *key, const char *text) {
    if (report->format != FORMAT_JSON) {
        add_csv_field(report, key, text ? text : "");
        return;
    }
    begin_json_item(report, key);
    fputs(text ? text : "null", report->out);
}

void report_text(Report *report, const char *key, const char *text) {
    if (!text || report->format != FORMAT_JSON) {
        add_bare(report, key, text);
        return;
    }
    begin_json_item(report, key);
    write_json_string(report->out, text);
}

void report_number(Report *report, const char *key, double number) {
    add_bare(report, key, isfinite(number) ? number_exact(number).text : NULL);
}

void report_flag(Report *report, const char *key, bool flag) {
    add_bare(report, key, flag ? "true" : "false");
}

void report_owned(Report *report, const char *key, char *text) {
    report_text(report, key, text);
    free(text);
}

void report_texts(Report *report, const char *key, const Strings *texts) {
    Text joined = {0};
    report_open_list(report, key);
    ARRAY_EACH (text, *texts) {
        report_text(report, NULL, *text);
        text_add_item(&joined, ";", *text);
    }
    report_close(report);
    if (report->format != FORMAT_JSON)
        add_csv_field(report, key, text_string(&joined));
    ARRAY_FREE(joined);
}
