/* Remembers what SQLite made of a condition, for the rows that it cannot tell apart: those whose
   fields are spelt alike or, where a column is only compared with numbers, lie between the same
   two.
 */
#ifndef SAFEMAP_LOGS_CONDITION_MEMO_H
#define SAFEMAP_LOGS_CONDITION_MEMO_H

#include "safemap/logs/condition_text.h"

enum { NOT_REMEMBERED = -1 };

/* Set the first three, and zero the rest. */
typedef struct {
    const ConditionText *text;
    const MissingCodes *missing;
    char separator;
    Text key; /* of the latest row; empty if its result is not to be kept */
    Names keys;
    Ints results;
    int64_t credit; /* once it is full: the rows that it knew, less those that it did not */
} ConditionMemo;

/* The result that was kept for such a row, or NOT_REMEMBERED. */
int condition_memo_find(ConditionMemo *memo, const Record *record);
/* Keeps the result for the row that was last not found. */
void condition_memo_keep(ConditionMemo *memo, int result);
void condition_memo_free(ConditionMemo *memo);

#endif
