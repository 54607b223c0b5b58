#include "html.h"

#include "safemap/base/unicode.h"

#include <assert.h>

static void put_byte(FILE *out, char byte) {
    if (strchr("<>&\"'", byte))
        fprintf(out, "&#%d;", byte);
    else
        putc(byte, out);
}

static void put_text(FILE *out, const char *text) {
    while (*text) {
        int32_t character = unicode_next_visible(&text);
        if (character < 0x80)
            put_byte(out, (char)character);
        else
            fprintf(out, "&#%d;", character);
    }
}

void html_put_verbatim(FILE *out, const char *text) {
    for (; *text; text++)
        put_byte(out, *text);
}

void html_put(FILE *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format != '%' || format[1] == '%') {
            format += *format == '%';
            putc(*format, out);
            continue;
        }
        int length = 1 + (int)strspn(format + 1, ".0123456789");
        char conversion[16];
        snprintf(conversion, sizeof conversion, "%.*s", length + 1, format);
        format += length;
        assert(*format && strchr("sdfg", *format));
        if (*format == 's') {
            put_text(out, va_arg(arguments, const char *));
        } else if (*format == 'd') {
            int whole = va_arg(arguments, int);
            fprintf(out, conversion, whole);
        } else {
            fprintf(out, conversion, va_arg(arguments, double));
        }
    }
    va_end(arguments);
}

void html_put_owned(FILE *out, const char *format, char *text) {
    if (text)
        html_put(out, format, text);
    free(text);
}
