#include "safemap/logs/condition.h"

#include "safemap/base/max_sizes.h"
#include "safemap/logs/condition_memo.h"
#include "safemap/logs/sqlite_memory.h"

#include <pthread.h>
#include <sqlite3.h>

/* Each depends on its arguments alone, and does work in proportion to them. */
static const char FUNCTIONS[] = " abs ceil ceiling coalesce cos date datetime exp floor glob "
                                "ifnull iif instr json_array_length "
                                "json_extract julianday length like ln log log10 log2 lower ltrim "
                                "max min mod nullif pi pow power "
                                "replace round rtrim sign sin sqrt strftime substr substring tan "
                                "atan atan2 degrees radians time "
                                "trim trunc typeof unixepoch upper -> ->> ";

enum { LONGEST_PATTERN = 256 };

struct Condition {
    ConditionText text;
    ConditionMemo memo;
    const Columns *columns;
    const MissingCodes *missing;
    char separator;
    sqlite3 *database;
    sqlite3_stmt *statement;
    char refused[64];       /* a function that is not allowed */
    bool constant;          /* it reads no column, */
    ConditionResult always; /* and gives this */
};

/* SQLite's date functions ask its file system for the time. This one has no clock. */
static sqlite3_vfs clockless;
static _Thread_local bool clock_was_asked;

static int refuse_clock(sqlite3_vfs *system, sqlite3_int64 *now) {
    (void)system;
    *now = 0;
    clock_was_asked = true;
    return SQLITE_ERROR;
}

static void register_clockless(void) {
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); /* which would take a lock for every allocation */
    sqlite_memory_install();
    clockless = *sqlite3_vfs_find(NULL);
    clockless.zName = "clockless";
    clockless.xCurrentTimeInt64 = refuse_clock;
    sqlite3_vfs_register(&clockless, false);
}

static int authorize(void *context, int action, const char *first, const char *function,
                     const char *database, const char *trigger) {
    (void)first, (void)database, (void)trigger;
    Condition *condition = context;
    if (action != SQLITE_FUNCTION)
        return action == SQLITE_SELECT ? SQLITE_OK : SQLITE_DENY;
    char padded[sizeof condition->refused];
    snprintf(padded, sizeof padded, " %.60s ", function);
    if (string_contains_folded(FUNCTIONS, padded))
        return SQLITE_OK;
    memcpy(condition->refused, padded, sizeof padded);
    return SQLITE_DENY;
}

static bool prepare(Condition *condition, const char *form, Error *fault) {
    char *sql = string_format(form, text_string(&condition->text.sql));
    sqlite3_finalize(condition->statement);
    int status = sqlite3_prepare_v2(condition->database, sql, -1, &condition->statement, NULL);
    free(sql);
    if (*condition->refused)
        return FAIL(fault, NOWHERE,
                    "the function%sis not allowed; use those of numbers, texts and dates that "
                    "depend on the row alone",
                    condition->refused);
    const char *message = sqlite3_errmsg(condition->database);
    if (strstr(message, "too large") || strstr(message, "stack overflow"))
        return FAIL(fault, NOWHERE,
                    "it is nested too deeply, or has more than the limit of %d terms in a row; "
                    "simplify it, or use IN (...)",
                    MAX_CONDITION_DEPTH);
    return status == SQLITE_OK ||
           FAIL(fault, NOWHERE,
                "it is not a valid SQL expression over one row (%s); write, for example, temp >= "
                "95 OR alarm = 'TRIP'",
                strstr(message, "near \"?") ? "syntax error at a column" : message);
}

static bool open_database(Condition *condition, Error *fault) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, register_clockless);
    if (sqlite3_open_v2(":memory:", &condition->database,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, clockless.zName) != SQLITE_OK)
        return FAIL(fault, NOWHERE, "SQLite cannot start; free some memory");
    sqlite3_limit(condition->database, SQLITE_LIMIT_EXPR_DEPTH, MAX_CONDITION_DEPTH);
    sqlite3_limit(condition->database, SQLITE_LIMIT_LIKE_PATTERN_LENGTH, LONGEST_PATTERN);
    sqlite3_set_authorizer(condition->database, authorize, condition);
    /* After WHERE, max(x) over rows is an error, and not silently x. */
    return prepare(condition, "SELECT 1 WHERE (%s)", fault) &&
           prepare(condition, "SELECT (%s)", fault);
}

static bool is_also_used_as(const Condition *condition, int column, ColumnUse use) {
    ARRAY_EACH (parameter, condition->text.parameters)
        if (parameter->column == column && parameter->use == use)
            return true;
    return false;
}

/* Settles the uses that the text leaves open, and refuses arithmetic on a column of texts. */
static bool check_uses(Condition *condition, const Layout *layout, Error *fault) {
    ARRAY_EACH (parameter, condition->text.parameters) {
        if (parameter->use != USE_UNKNOWN && parameter->use != USE_NUMBER)
            continue;
        bool any_value = false,
             numbers = columns_hold_numbers(condition->columns, layout, condition->missing,
                                            parameter->column, &any_value);
        if (parameter->use == USE_UNKNOWN)
            parameter->use = numbers ? USE_NUMBER : USE_ANY;
        else if (any_value && !numbers && !is_also_used_as(condition, parameter->column, USE_TEXT))
            return FAIL(fault, NOWHERE,
                        "it takes '%.80s' for numbers or truths, but that column holds mostly "
                        "text; compare it with a text in single quotes",
                        condition->columns->headers.items[parameter->column]);
    }
    return true;
}

Condition *condition_compile(const char *text, Columns *columns, const Layout *layout,
                             const MissingCodes *missing, const char *file, Error *fault) {
    Condition *condition = NEW(Condition, 1);
    *condition =
        (Condition){.columns = columns, .missing = missing, .separator = layout->separator};
    condition->memo = (ConditionMemo){&condition->text, missing, .separator = layout->separator};
    bool ok = condition_text_parse(&condition->text, text, columns, layout, file, fault) &&
              open_database(condition, fault) && check_uses(condition, layout, fault);
    if (ok && !condition->text.parameters.count) {
        condition->always = condition_work_out(condition, &(Record){0}, fault);
        condition->constant = true;
        ok = condition->always != CONDITION_BROKEN;
    }
    if (ok)
        return condition;
    condition_free(condition);
    return NULL;
}

void condition_columns(const Condition *condition, Ints *columns) {
    ARRAY_EACH (parameter, condition->text.parameters)
        ARRAY_PUSH(*columns, parameter->column);
}

static bool starts_as_iso_date(const char *text) {
    return strspn(text, "0123456789") == 4 && text[4] == '-';
}

static bool bind_text(Condition *condition, int number, Parameter parameter, const char *field,
                      Value value, Error *fault) {
    const char *header = condition->columns->headers.items[parameter.column];
    char *text = field_name(field, condition->separator, NULL);
    bool ok = true;
    if (parameter.use == USE_NUMBER && names_find(&condition->text.literals, text) == NO_NAME)
        ok = FAIL(fault, NOWHERE,
                  "'%.60s' is text, in the column of numbers '%.60s'; name it under `missing`, "
                  "mend the row",
                  text, header);
    if (parameter.use == USE_ORDERED_TEXT &&
        (value_is_number(value) || (condition->text.names_a_date && !starts_as_iso_date(text))))
        ok = FAIL(fault, NOWHERE,
                  "'%.60s' in the column '%.60s' would be ordered as text, letter by letter; write "
                  "dates as YYYY-MM-DD",
                  text, header);
    sqlite3_bind_text(condition->statement, number, text, -1, free);
    return ok;
}

static bool bind_field(Condition *condition, int number, Parameter parameter, const char *field,
                       Error *fault) {
    Value value = field_value(field, condition->separator, condition->missing);
    if (value.kind == VALUE_MISSING)
        sqlite3_bind_null(condition->statement, number);
    else if (value.kind == VALUE_TEXT || parameter.use == USE_TEXT ||
             parameter.use == USE_ORDERED_TEXT)
        return bind_text(condition, number, parameter, field, value, fault);
    else if (value.kind == VALUE_WHOLE)
        sqlite3_bind_int64(condition->statement, number, value.whole);
    else
        sqlite3_bind_double(condition->statement, number, value.real);
    return true;
}

static ConditionResult run(Condition *condition, Error *fault) {
    clock_was_asked = false;
    if (sqlite3_step(condition->statement) != SQLITE_ROW) {
        error_set(fault, NOWHERE, "it cannot be worked out (%s); simplify it",
                  sqlite3_errmsg(condition->database));
        return CONDITION_BROKEN;
    }
    if (clock_was_asked) {
        error_set(fault, NOWHERE,
                  "the clock is not allowed, as the result would change; write the date out");
        return CONDITION_BROKEN;
    }
    int type = sqlite3_column_type(condition->statement, 0);
    double result = sqlite3_column_double(condition->statement, 0);
    if (type == SQLITE_NULL)
        return CONDITION_UNKNOWN;
    if ((type == SQLITE_INTEGER || type == SQLITE_FLOAT) && (result == 0 || result == 1))
        return result == 1 ? CONDITION_TRUE : CONDITION_FALSE;
    error_set(fault, NOWHERE,
              "it gives '%.60s', which is neither true nor false; compare that with something, as "
              "in x > 0",
              (const char *)sqlite3_column_text(condition->statement, 0));
    return CONDITION_BROKEN;
}

ConditionResult condition_work_out(Condition *condition, const Record *record, Error *fault) {
    /* No text that it makes may be much longer than those that it is given. */
    size_t given = condition->text.sql.count + LONGEST_PATTERN;
    ARRAY_EACH (parameter, condition->text.parameters)
        given += parameter->column < record->count ? record->spans[parameter->column].length : 0;
    sqlite3_limit(condition->database, SQLITE_LIMIT_LENGTH, (int)MIN(4 * given, MAX_ROW_BYTES));
    for (size_t i = 0; i < condition->text.parameters.count; i++) {
        Parameter parameter = condition->text.parameters.items[i];
        if (!bind_field(condition, (int)i + 1, parameter, record_field(record, parameter.column),
                        fault))
            return CONDITION_BAD_ROW;
    }
    ConditionResult result = run(condition, fault);
    sqlite3_reset(condition->statement);
    return result;
}

ConditionResult condition_test(Condition *condition, const Record *record, Error *fault) {
    if (condition->constant)
        return condition->always;
    int remembered = condition_memo_find(&condition->memo, record);
    if (remembered != NOT_REMEMBERED)
        return (ConditionResult)remembered;
    ConditionResult result = condition_work_out(condition, record, fault);
    if (result != CONDITION_BAD_ROW && result != CONDITION_BROKEN)
        condition_memo_keep(&condition->memo, (int)result);
    return result;
}

void condition_free(Condition *condition) {
    if (!condition)
        return;
    sqlite3_finalize(condition->statement);
    sqlite3_close(condition->database);
    condition_memo_free(&condition->memo);
    condition_text_free(&condition->text);
    free(condition);
}
