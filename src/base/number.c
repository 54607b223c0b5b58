#include "safemap/base/number.h"

#include "safemap/base/text.h"

#include <float.h>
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

/* Appends the digits that start the text to *digits, which may wrap round. Returns their end. */
static const char *take_digits(const char *text, uint64_t *digits) {
    uint64_t taken = *digits;
    for (; is_digit(*text); text++)
        taken = taken * 10 + (uint64_t)(*text - '0');
    *digits = taken;
    return text;
}

/* Sets the double nearest to digits / 10^places; false where that is left to strtod. */
static bool divide_exactly(uint64_t digits, size_t places, double *value) {
    static const double TENS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (places >= COUNT_OF(TENS) || FLT_EVAL_METHOD != 0)
        return false;
    if (digits <= (uint64_t)1 << DBL_MANT_DIG) { /* both are exact, so there is one rounding */
        *value = (double)digits / TENS[places];
        return true;
    }
#ifdef __SIZEOF_INT128__
    /* 10^places is 5^places times a power of two. The quotient has at least 63 bits, and its last
       one is set if there is a remainder, so it rounds as the true quotient does. */
    __extension__ typedef unsigned __int128 Wide;
    uint64_t fives = (uint64_t)ldexp(TENS[places], -(int)places);
    int shift = __builtin_clzll(digits) + 63 - __builtin_clzll(fives);
    Wide dividend = (Wide)digits << shift;
    uint64_t quotient = (uint64_t)(dividend / fives);
    quotient |= (Wide)quotient * fives != dividend;
    *value = ldexp((double)quotient, -shift - (int)places);
    return true;
#else
    return false;
#endif
}

/* As strtod, but quicker, for a text that is all of the usual form: 1, 0.25 or 2.5e-07. */
static bool read_plain_decimal(const char *text, double *value) {
    enum { MOST_DIGITS = 19, MOST_EXPONENT_DIGITS = 2 };
    uint64_t digits = 0, exponent = 0;
    const char *at = take_digits(text, &digits);
    size_t whole = (size_t)(at - text), places = 0;
    size_t significant = whole == 1 && !digits ? 0 : whole;
    if (*at == '.') {
        const char *point = at++;
        while (!significant && *at == '0')
            at++;
        const char *first = at;
        at = take_digits(at, &digits);
        significant += (size_t)(at - first);
        places = (size_t)(at - point - 1);
    }
    if ((*at == 'e' || *at == 'E') && at[1] == '-' && is_digit(at[2])) {
        const char *first = at + 2;
        at = take_digits(first, &exponent);
        if (at - first > MOST_EXPONENT_DIGITS)
            return false;
    }
    return whole && !*at && significant <= MOST_DIGITS &&
           divide_exactly(digits, places + (size_t)exponent, value);
}

bool number_parse_whole(const char *text, int64_t low, int64_t high, int64_t *value) {
    enum { MOST_DIGITS = 15 }; /* which a long double holds on every machine */
    uint64_t digits = 0;
    const char *end = take_digits(text, &digits);
    if (end > text && !*end && end - text <= MOST_DIGITS) {
        if ((int64_t)digits < low || (int64_t)digits > high)
            return false;
        *value = (int64_t)digits;
        return true;
    }
    long double parsed = 0;
    if (!number_parse(text, &parsed) || parsed != floorl(parsed) || parsed < (long double)low ||
        parsed > (long double)high)
        return false;
    *value = (int64_t)parsed;
    return true;
}

bool number_parse_share(const char *text, double *value) {
    if (read_plain_decimal(text, value))
        return true;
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
