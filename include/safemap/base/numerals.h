/* The names 0, 1, 2 and so on, which the states of most large models have. Their texts are shared
   by the whole process, and they are found without a search. */
#ifndef SAFEMAP_BASE_NUMERALS_H
#define SAFEMAP_BASE_NUMERALS_H

#include "safemap/base/text.h"

enum { NO_NUMERAL = -1, NUMERAL_DIGITS = 7, NUMERAL_COUNT = 1 << 21 };

/* The value of digits without a leading zero, if it is below NUMERAL_COUNT; else NO_NUMERAL. */
static inline int numeral_of_bytes(const char *bytes, size_t length) {
    if (!length || length > NUMERAL_DIGITS || (bytes[0] == '0' && length > 1))
        return NO_NUMERAL;
    int value = 0;
    for (size_t i = 0; i < length; i++) {
        if (!is_digit(bytes[i]))
            return NO_NUMERAL;
        value = value * 10 + (bytes[i] - '0');
    }
    return value < NUMERAL_COUNT ? value : NO_NUMERAL;
}

static inline int numeral_of(const char *name) {
    return numeral_of_bytes(name, strlen(name));
}

/* For a value from 0 to below NUMERAL_COUNT. The text lasts as long as the process. */
const char *numeral_text(int value);

#endif
