#include "safemap/table/fields.h"

#include "safemap/base/names.h"
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/table/items.h"

#include <csv.h>
#include <math.h>
#include <strings.h>
#include <unistd.h>

/* A spreadsheet would run it, or it starts with the apostrophes that guard such a name. */
static bool needs_guard(const char *name) {
    const char *first = name + strspn(name, "'");
    long double number = 0;
    return *first && strchr("=+-@", *first) && !number_parse(name, &number);
}

/* Such a field is a canonical name as it stands. */
static bool is_plain_word(const char *field) {
    while (is_digit(*field) || *field == '_' || (*field >= 'a' && *field <= 'z') ||
           (*field >= 'A' && *field <= 'Z'))
        field++;
    return !*field;
}

char *field_name(const char *field, char separator, bool *legacy) {
    if (is_plain_word(field))
        return string_copy(field);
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
    for (size_t i = 0; i < COUNT_OF(MISSING) && !is_digit(*name); i++)
        if (strcasecmp(name, MISSING[i]) == 0)
            return true;
    return false;
}

bool missing_codes_match(const MissingCodes *missing, const char *name) {
    return missing->chosen ? !*name || strings_find(&missing->codes, name) >= 0
                           : field_is_missing(name);
}

static Value whole_value(int64_t whole) {
    return (Value){VALUE_WHOLE, whole, (double)whole};
}

/* Decimals of up to 15 digits, which one division rounds as strtod does. */
static bool read_short_decimal(const char *text, Value *value) {
    enum { MOST_DIGITS = 15 };
    const char *at = text + (*text == '-');
    int64_t digits = 0, scale = 0;
    int count = 0;
    for (; count <= MOST_DIGITS && (is_digit(*at) || (*at == '.' && !scale)); at++) {
        if (*at == '.') {
            scale = 1;
            continue;
        }
        digits = digits * 10 + (*at - '0');
        scale *= 10;
        count++;
    }
    if (*at || !count || count > MOST_DIGITS)
        return false;
    digits = *text == '-' ? -digits : digits;
    *value = scale ? (Value){VALUE_REAL, 0, (double)digits / (double)scale} : whole_value(digits);
    return true;
}

static Value read_any_value(const char *text, char separator) {
    const char *unsigned_text = text + (*text == '-' || *text == '+');
    long double number = 0;
    if (strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0)
        return whole_value(strcasecmp(text, "true") == 0);
    if (strcasecmp(unsigned_text, "inf") == 0 || strcasecmp(unsigned_text, "infinity") == 0)
        return (Value){VALUE_REAL, 0, *text == '-' ? -HUGE_VAL : HUGE_VAL};
    NumberField digits = field_number(text, separator);
    if (!number_parse(digits.text, &number))
        return (Value){.kind = VALUE_TEXT};
    if (!strpbrk(digits.text, ".eE") && fabsl(number) < 9e18L)
        return whole_value(strtoll(digits.text, NULL, 10));
    return (Value){VALUE_REAL, 0, strtod(digits.text, NULL)};
}

Value field_value(const char *field, char separator, const MissingCodes *missing) {
    Value value = {.kind = VALUE_MISSING};
    if (!missing->chosen && read_short_decimal(field, &value))
        return value;
    char *name = field_name(field, separator, NULL);
    Slice inner = item_unwrap(slice_of(name));
    if (!missing_codes_match(missing, name)) {
        string_replace(&name, string_slice(inner.start, inner.length));
        if (!missing_codes_match(missing, name))
            value = read_any_value(name, separator);
    }
    free(name);
    return value;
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
    if (is_plain_word(name)) {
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
