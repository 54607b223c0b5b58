/* Turns a condition, as a user wrote it, into SQL with a parameter for each column. What is no
   keyword or function is taken for a column, so no table, subquery or statement can be named. */
#ifndef SAFEMAP_LOGS_CONDITION_TEXT_H
#define SAFEMAP_LOGS_CONDITION_TEXT_H

#include "safemap/base/names.h"
#include "safemap/logs/columns.h"

/* What the condition does with a column, which says how its fields must be bound. */
typedef enum {
    USE_UNKNOWN,      /* as a number, if that is what the column holds */
    USE_NUMBER,       /* in arithmetic, beside a number, or as a truth */
    USE_TEXT,         /* beside a quoted text, or in a function of texts */
    USE_ORDERED_TEXT, /* before or after a quoted text, such as a date */
    USE_ANY,          /* in a test of what it is, such as IS NULL */
} ColumnUse;

enum { MOST_LIMITS = 100 };

typedef struct {
    int column;
    ColumnUse use;
    Doubles limits; /* the numbers that it is compared with, if it is used in no other way */
} Parameter;

typedef struct {
    Text sql; /* ?1 is the first parameter */
    ARRAY(Parameter) parameters;
    Names literals; /* the quoted texts */
    bool names_a_date;
} ConditionText;

/* `file` names the log in messages. Sets `fault` to the cause and the remedy if it fails. The
   result must be freed even then. */
bool condition_text_parse(ConditionText *result, const char *condition, Columns *columns,
                          const Layout *layout, const char *file, Error *fault);
void condition_text_free(ConditionText *result);

#endif
