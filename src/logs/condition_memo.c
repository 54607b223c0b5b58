#include "safemap/logs/condition_memo.h"

#include <math.h>

enum { MOST_KEYS = 1 << 14, LONGEST_FIELD = 100, MOST_CREDIT = 1 << 14, NEAR_A_LIMIT = -1 };

/* How many of the limits lie below the value. SQLite may round a limit otherwise than strtod does,
   and compares whole numbers exactly, so a value that is near one is not placed. */
static int limits_below(const Doubles *limits, double value) {
    int below = 0;
    ARRAY_EACH (limit, *limits) {
        if (!(fabs(value - *limit) > 1e-9 * fabs(*limit) + 1e-290))
            return NEAR_A_LIMIT;
        below += *limit < value;
    }
    return below;
}

/* A key is a text, so none of its bytes is 0. False if the field cannot be part of one. */
static bool add_to_key(ConditionMemo *memo, const Parameter *parameter, const Record *record) {
    const char *field = record_field(record, parameter->column);
    size_t length = parameter->column < record->count ? record->spans[parameter->column].length : 0;
    Value value = {.kind = VALUE_TEXT};
    if (parameter->limits.count)
        value = field_value(field, memo->separator, memo->missing);
    int below =
        value_is_number(value) ? limits_below(&parameter->limits, value.real) : NEAR_A_LIMIT;
    if (below == NEAR_A_LIMIT && (length > LONGEST_FIELD || strlen(field) != length))
        return false;
    ARRAY_RESERVE(memo->key, memo->key.count + LONGEST_FIELD + 2);
    unsigned char *end = (unsigned char *)memo->key.items + memo->key.count;
    if (below == NEAR_A_LIMIT) {
        *end = (unsigned char)(1 + length);
        memcpy(end + 1, field, length);
        memo->key.count += length;
    } else {
        *end = (unsigned char)(LONGEST_FIELD + 2 + below);
    }
    memo->key.items[++memo->key.count] = '\0';
    return true;
}

_Static_assert(LONGEST_FIELD + 2 + MOST_LIMITS <= UINT8_MAX, "a byte tells either of the two");

int condition_memo_find(ConditionMemo *memo, const Record *record) {
    memo->key.count = 0;
    if (memo->credit < -MOST_CREDIT) /* too few rows are alike */
        return NOT_REMEMBERED;
    ARRAY_EACH (parameter, memo->text->parameters)
        if (!add_to_key(memo, parameter, record)) {
            memo->key.count = 0;
            return NOT_REMEMBERED;
        }
    int at = names_find_bytes(&memo->keys, text_string(&memo->key), memo->key.count);
    if (memo->results.count == MOST_KEYS)
        memo->credit = MIN(memo->credit + (at == NO_NAME ? -1 : 1), MOST_CREDIT);
    return at == NO_NAME ? NOT_REMEMBERED : memo->results.items[at];
}

void condition_memo_keep(ConditionMemo *memo, int result) {
    if (memo->key.count && memo->results.count < MOST_KEYS &&
        names_add_new(&memo->keys, memo->key.items))
        ARRAY_PUSH(memo->results, result);
}

void condition_memo_free(ConditionMemo *memo) {
    ARRAY_FREE(memo->key);
    names_free(&memo->keys);
    ARRAY_FREE(memo->results);
}
