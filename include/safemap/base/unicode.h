/* UTF-8: repair, normal forms and safe display. */
#ifndef SAFEMAP_BASE_UNICODE_H
#define SAFEMAP_BASE_UNICODE_H

#include "safemap/base/text.h"

#include <stdio.h>

/* Adds the bytes as UTF-8. Any that are not are read as Windows-1252: it then returns false. */
bool unicode_add_repaired(Text *text, const char *bytes, size_t length);
/* The composed form (NFC), with case folded if asked. */
char *unicode_normal(const char *string, bool fold_case);
/* Decodes the character at *string and steps over it. Controls, direction overrides and broken
   bytes come back as visible stand-ins. */
int32_t unicode_next_visible(const char **string);
/* The columns that a character, or a string, takes on a terminal. */
int unicode_char_width(int32_t character);
int unicode_width(const char *string);
/* The spaces that bring the string to that width, for "%s%*s". */
int unicode_padding(const char *string, int width);
/* Chooses between UTF-8 and ASCII for everything shown to people. */
void unicode_show_ascii(bool ascii);
bool unicode_shows_ascii(void);
/* Adds the string in the form that may be sent to a terminal. */
void unicode_add_visible(Text *text, const char *string);
/* Writes that form; line breaks in the format, but not in the arguments, are kept. */
void print_visible(FILE *out, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
