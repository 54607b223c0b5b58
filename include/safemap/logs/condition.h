/* An SQL expression over one row, evaluated by SQLite. It can reach nothing but that row. */
#ifndef SAFEMAP_LOGS_CONDITION_H
#define SAFEMAP_LOGS_CONDITION_H

#include "safemap/logs/columns.h"

typedef struct Condition Condition;

typedef enum {
    CONDITION_FALSE,
    CONDITION_TRUE,
    CONDITION_UNKNOWN, /* NULL: a value that it needs is missing */
    CONDITION_BAD_ROW, /* a field is not of the kind that it needs */
    CONDITION_BROKEN,  /* the condition itself is at fault */
} ConditionResult;

/* Adds the items that it names to `columns`, which must outlast it, as must `missing`. `file` names
   the table in messages. NULL on error, with the cause and the remedy in `fault`. */
Condition *condition_compile(const char *text, Columns *columns, const Layout *layout,
                             const MissingCodes *missing, const char *file, Error *fault);
/* Adds the columns that it reads. */
void condition_columns(const Condition *condition, Ints *columns);
/* The record has the derived fields too. The last two results set `fault`. */
ConditionResult condition_test(Condition *condition, const Record *record, Error *fault);
/* The same, without the results that are remembered of like rows. */
ConditionResult condition_work_out(Condition *condition, const Record *record, Error *fault);
void condition_free(Condition *condition);

#endif
