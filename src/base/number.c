#include "safemap/base/number.h"

#include "safemap/base/text.h"

#include <math.h>
#include <stdio.h>

static const char DIGITS[] = "0123456789";

/* The length of the decimal that starts the text, or 0. */
static size_t decimal_length(const char *text) {
    const char *at = text + (*text == '+' || *text == '-');
    size_t digits = strspn(at, DIGITS);
    at += digits;
    if (*at == '.') {
        size_t places = strspn(at + 1, DIGITS);
        digits += places;
        at += places + 1;
    }
    if (digits && (*at == 'e' || *at == 'E')) {
        const char *exponent = at + 1 + (at[1] == '+' || at[1] == '-');
        if (is_digit(*exponent))
            at = exponent + strspn(exponent, DIGITS);
    }
    return digits ? (size_t)(at - text) : 0;
}

bool number_parse(const char *text, long double *value) {
    size_t length = decimal_length(text);
    if (!length || text[length])
        return false;
    *value = strtold(text, NULL);
    return isfinite(*value);
}

bool number_parse_whole(const char *text, int64_t low, int64_t high, int64_t *value) {
    long double parsed = 0;
    if (!number_parse(text, &parsed) || parsed != floorl(parsed) || parsed < (long double)low ||
        parsed > (long double)high)
        return false;
    *value = (int64_t)parsed;
    return true;
}

bool number_parse_share(const char *text, double *value) {
    size_t length = decimal_length(text);
    if (!length)
        return false;
    double parsed = strtod(text, NULL);
    const char *rest = text + length + strspn(text + length, " ");
    long double divisor = 1;
    if (string_equal(rest, "%"))
        divisor = 100;
    else if (*rest && (*rest != '/' || !number_parse(rest + 1 + strspn(rest + 1, " "), &divisor)))
        return false;
    if (divisor <= 0)
        return false;
    *value = parsed / (double)divisor + 0.0; /* adding zero turns -0 into 0 */
    return isfinite(*value);
}

Digits number_exact(double value) {
    Digits digits;
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, value);
        if (strtod(digits.text, NULL) == value)
            break;
    }
    return digits;
}

Digits number_compact(double value) {
    static const char *const UNITS[] = {"", "k", "M", "G", "T", "P"};
    size_t unit = 0;
    for (; value >= 999.95 && unit + 1 < COUNT_OF(UNITS); unit++)
        value /= 1000;
    Digits digits;
    snprintf(digits.text, sizeof digits.text, "%.*f%s", unit && value < 99.95, value, UNITS[unit]);
    return digits;
}

Digits number_grouped(double value) {
    char plain[24];
    int length = snprintf(plain, sizeof plain, "%.0f", fmin(value, 1e20));
    Digits digits = {{0}};
    for (int i = 0, at = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0)
            digits.text[at++] = ',';
        digits.text[at++] = plain[i];
    }
    return digits;
}

Digits number_risk(double risk) {
    Digits digits;
    if (risk > 0 && risk < 0.00005)
        snprintf(digits.text, sizeof digits.text, "%.1e", risk);
    else
        snprintf(digits.text, sizeof digits.text, "%.4f",
                 risk < 1 - 1e-12 ? fmin(risk, 0.9999) : risk);
    return digits;
}

Digits number_risk_beside(double risk, double mark) {
    Digits digits = number_risk(risk);
    bool over = risk > mark + 1e-12;
    for (int precision = 5; precision <= 17 && (strtod(digits.text, NULL) > mark + 1e-12) != over;
         precision++)
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, risk);
    return digits;
}
