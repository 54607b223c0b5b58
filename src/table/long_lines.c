#include "safemap/table/long_lines.h"

#include <limits.h>

size_t line_end(const char *text, size_t length, size_t at) {
    while (at < length && text[at] != '\n' && text[at] != '\r')
        at++;
    if (at + 1 < length && text[at] == '\r' && text[at + 1] == '\n')
        at++;
    return MIN(at + 1, length);
}

char commonest_separator(const char *text, size_t length, const char *separators) {
    size_t counts[UCHAR_MAX + 1] = {0};
    for (size_t at = 0; at < length; at++)
        counts[(unsigned char)text[at]]++;
    char commonest = *separators;
    for (; *separators; separators++)
        if (counts[(unsigned char)*separators] > counts[(unsigned char)commonest])
            commonest = *separators;
    return commonest;
}

static bool ignore_record(void *context, const Record *record) {
    (void)context, (void)record;
    return true;
}

bool long_lines_check(const Layout *layout, const char *text, size_t length, const char *file,
                      Error *error) {
    bool ok = true;
    long line = 1;
    for (size_t at = 0, end = 0; ok && at < length; at = end) {
        RecordParser parser;
        end = line_end(text, length, at);
        layout_init_parser(layout, &parser, line++, ignore_record, NULL);
        ok = record_parser_feed(&parser, text + at, end - at, file, error) &&
             record_parser_feed(&parser, "\n", 1, file, error);
        record_parser_free(&parser);
    }
    return ok;
}
