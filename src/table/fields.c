#include "safemap/table/fields.h"

#include "safemap/base/names.h"
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"

#include <csv.h>
#include <strings.h>
#include <unistd.h>

/* A spreadsheet would run it, or it starts with the apostrophes that guard such a name. */
static bool needs_guard(const char *name) {
    const char *first = name + strspn(name, "'");
    long double number = 0;
    return *first && strchr("=+-@", *first) && !number_parse(name, &number);
}

char *field_name(const char *field, char separator, bool *legacy) {
    Text repaired = {0};
    if (!unicode_add_repaired(&repaired, field, strlen(field)) && legacy)
        *legacy = true;
    char *name = name_canonical(repaired.items);
    ARRAY_FREE(repaired);
    char *digits = name + (*name == '-'), *comma = digits + strspn(digits, "0123456789");
    if (separator == ';' && comma > digits &&
        (string_equal(comma, ",0") || string_equal(comma, ",00")))
        *comma = '\0';
    if (name[0] == '\'' && needs_guard(name + 1))
        memmove(name, name + 1, strlen(name));
    return name;
}

bool field_is_missing(const char *name) {
    static const char *const MISSING[] = {"",     "NA",   "NaN", "null", "N/A",
                                          "#N/A", "<NA>", "NaT", "\\N"};
    for (size_t i = 0; i < COUNT_OF(MISSING); i++)
        if (strcasecmp(name, MISSING[i]) == 0)
            return true;
    return false;
}

NumberField field_number(const char *field, char separator) {
    NumberField number = {{0}};
    size_t length = strlen(field);
    if (length < sizeof number.text)
        memcpy(number.text, field, length);
    char *comma = strchr(number.text, ',');
    if (comma && !strchr(number.text, '.') &&
        (separator != ',' || !field_is_ambiguous_number(field, separator)))
        *comma = '.';
    return number;
}

bool field_is_ambiguous_number(const char *field, char separator) {
    size_t whole = strspn(field, "0123456789");
    const char *mark = field + whole;
    return whole >= 1 && whole <= 3 && field[0] != '0' &&
           (*mark == ',' || (*mark == '.' && separator == ';')) &&
           strspn(mark + 1, "0123456789") == 3 && !mark[4];
}

static bool is_terminal(FILE *out) {
    static int standard_output = -1;
    if (standard_output < 0)
        standard_output = isatty(STDOUT_FILENO);
    return out == stdout && standard_output;
}

void field_write_name(FILE *out, const char *name) {
    if (!name[strspn(name, "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")]) {
        fputs(name, out);
        return;
    }
    Text field = {0};
    text_add(&field, needs_guard(name) ? "'" : "");
    if (is_terminal(out))
        unicode_add_visible(&field, name);
    else
        text_add(&field, name);
    if (strpbrk(field.items, ",;|\t\"\r\n#"))
        csv_fwrite(out, field.items, field.count);
    else
        fputs(field.items, out);
    ARRAY_FREE(field);
}
