/* The search for a layout passes over lines that it cannot parse. If it then finds no good one, a
   line that is past a limit may be the reason. */
#ifndef SAFEMAP_TABLE_LONG_LINES_H
#define SAFEMAP_TABLE_LONG_LINES_H

#include "safemap/table/layout.h"

/* Where the line that holds `at` ends, past its line break. */
size_t line_end(const char *text, size_t length, size_t at);
/* The one of `separators` that the text holds most often. */
char commonest_separator(const char *text, size_t length, const char *separators);
/* Fails if one of the text's lines, taken alone, passes a limit. Only the layout's separator, and
   whether it is aligned, matter. */
bool long_lines_check(const Layout *layout, const char *text, size_t length, const char *file,
                      Error *error);

#endif
