/* Writes HTML in which names can only ever be text. */
#ifndef SAFEMAP_OUTPUT_PAGE_HTML_H
#define SAFEMAP_OUTPUT_PAGE_HTML_H

#include "safemap/base/text.h"

#include <stdio.h>

/* As fprintf, for %s, %d, %f and %g. The format is markup, and every string argument is text. */
void html_put(FILE *out, const char *format, ...) PRINTF_LIKE(2, 3);
/* The same for a format with one %s, unless the text is NULL. Frees the text. */
void html_put_owned(FILE *out, const char *format, char *text);
/* Text to be copied: its line breaks and invisible characters stay as they are. */
void html_put_verbatim(FILE *out, const char *text);

#endif
