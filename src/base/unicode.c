#include "safemap/base/unicode.h"

#include <errno.h>
#include <iconv.h>
#include <utf8proc.h>

static bool ascii_only;

/* The length of the valid UTF-8 that the bytes start with. */
static size_t utf8_length(const char *bytes, size_t length) {
    size_t at = 0;
    for (utf8proc_ssize_t size = 0; at < length; at += (size_t)size) {
        int32_t character = 0;
        size = (unsigned char)bytes[at] < 0x80
                   ? 1
                   : utf8proc_iterate((const uint8_t *)bytes + at, (utf8proc_ssize_t)(length - at),
                                      &character);
        if (size < 0)
            break;
    }
    return at;
}

static void add_character(Text *text, int32_t character) {
    uint8_t bytes[4];
    text_add_bytes(text, (char *)bytes, (size_t)utf8proc_encode_char(character, bytes));
}

bool unicode_add_repaired(Text *text, const char *bytes, size_t length) {
    size_t valid = utf8_length(bytes, length);
    text_add_bytes(text, bytes, valid);
    if (valid == length)
        return true;
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    bool available = (intptr_t)converter != -1;
    memory_require(available || errno != ENOMEM);
    for (size_t at = valid; at < length; at += valid) {
        char byte = bytes[at++], converted[8], *in = &byte, *out = converted;
        size_t in_left = 1, out_left = sizeof converted;
        if (available && iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1)
            text_add_bytes(text, converted, sizeof converted - out_left);
        else
            add_character(text, (unsigned char)byte);
        valid = utf8_length(bytes + at, length - at);
        text_add_bytes(text, bytes + at, valid);
    }
    if (available)
        iconv_close(converter);
    return false;
}

static bool is_ascii(const char *string) {
    while (*string && (unsigned char)*string < 0x80)
        string++;
    return !*string;
}

char *unicode_normal(const char *string, bool fold_case) {
    if (!fold_case && is_ascii(string))
        return string_copy(string);
    uint8_t *normal = NULL;
    int options = UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE |
                  (fold_case ? UTF8PROC_CASEFOLD : 0);
    utf8proc_ssize_t length =
        utf8proc_map((const uint8_t *)string, 0, &normal, (utf8proc_option_t)options);
    memory_require(length != UTF8PROC_ERROR_NOMEM);
    return length < 0 ? string_copy(string) : (char *)normal;
}

int32_t unicode_next_visible(const char **string) {
    enum { CONTROL_PICTURES = 0x2400, REPLACEMENT = 0xFFFD };
    int32_t character = 0;
    utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)*string, -1, &character);
    *string += MAX(size, 1);
    if (size < 0)
        return REPLACEMENT;
    if (character < ' ')
        return CONTROL_PICTURES + character;
    switch (utf8proc_category(character)) {
    case UTF8PROC_CATEGORY_CC:
    case UTF8PROC_CATEGORY_CF:
    case UTF8PROC_CATEGORY_ZL:
    case UTF8PROC_CATEGORY_ZP:
        return REPLACEMENT;
    default:
        return character;
    }
}

int unicode_char_width(int32_t character) {
    return character < 0x80 ? 1 : utf8proc_charwidth(character);
}

int unicode_width(const char *string) {
    Text shown = {0};
    unicode_add_visible(&shown, string);
    int width = 0;
    for (const char *at = text_string(&shown); *at;)
        width += unicode_char_width(unicode_next_visible(&at));
    ARRAY_FREE(shown);
    return width;
}

int unicode_padding(const char *string, int width) {
    int used = unicode_width(string);
    return MAX(0, width - used);
}

void unicode_show_ascii(bool ascii) {
    ascii_only = ascii;
}

bool unicode_shows_ascii(void) {
    return ascii_only;
}

static void add_as_ascii(Text *text, int32_t character) {
    static const struct {
        int32_t character;
        const char *spelling;
    } SPELLINGS[] = {
        {U'δ', "delta"}, {U'β', "beta"}, {U'ρ', "rho"}, {U'λ', "lambda"}, {U'π', "pi"},
        {U'Σ', "sum"},   {U'≤', "<="},   {U'≥', ">="},  {U'→', "->"},     {U'←', "<-"},
        {U'×', "x"},     {U'−', "-"},    {U'–', "-"},   {U'…', "..."},    {U'·', "."},
        {U'▲', "^"},     {U'▼', "v"},    {U'↑', "^"},   {U'↓', "v"},      {U'▸', ">"},
        {U'│', "|"},     {U'─', "-"},    {U'━', "="},   {U'┄', "-"},      {U'┆', ":"},
        {U'●', "O"},     {U'✓', "+"},    {U'┌', "+"},   {U'┐', "+"},      {U'└', "+"},
        {U'┘', "+"},     {U'┤', "+"},    {U'█', "#"},   {U'≈', "~"},
    };
    for (size_t i = 0; i < COUNT_OF(SPELLINGS); i++)
        if (SPELLINGS[i].character == character) {
            text_add(text, SPELLINGS[i].spelling);
            return;
        }
    /* An accented letter is shown without its accent. */
    int32_t parts[8] = {0};
    utf8proc_decompose_char(character, parts, COUNT_OF(parts), UTF8PROC_DECOMPOSE, NULL);
    add_character(text, parts[0] >= ' ' && parts[0] < 0x7F ? parts[0] : '?');
}

void unicode_add_visible(Text *text, const char *string) {
    text_add(text, "");
    while (*string) {
        int32_t character = unicode_next_visible(&string);
        if (ascii_only && character >= 0x80)
            add_as_ascii(text, character);
        else
            add_character(text, character);
    }
}

void print_visible(FILE *out, const char *format, ...) {
    Text raw = {0}, shown = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&raw, format, arguments);
    va_end(arguments);
    /* Only the breaks that open or close the format are its own for certain. */
    size_t leading = strspn(format, "\n"), trailing = 0, length = strlen(format);
    while (leading + trailing < length && format[length - 1 - trailing] == '\n')
        trailing++;
    char *middle = string_slice(text_string(&raw) + leading, raw.count - leading - trailing);
    text_add_bytes(&shown, format, leading);
    unicode_add_visible(&shown, middle);
    text_add(&shown, format + length - trailing);
    fputs(shown.items, out);
    free(middle);
    ARRAY_FREE(raw);
    ARRAY_FREE(shown);
}
