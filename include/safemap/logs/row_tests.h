/* From rows to kept rows: adds the derived fields, and puts the recipe's conditions to each row. */
#ifndef SAFEMAP_LOGS_ROW_TESTS_H
#define SAFEMAP_LOGS_ROW_TESTS_H

#include "safemap/logs/condition.h"
#include "safemap/logs/log_format.h"

typedef enum {
    TEST_WHERE,
    TEST_UNSAFE,
    TEST_GOAL,
    TEST_ENDS,
    TEST_END_UNSAFE,
    TEST_END_GOAL,
    ROW_TESTS
} RowTest;

/* The key that gives each. */
extern const Setting ROW_TEST_SETTINGS[ROW_TESTS];
/* NULL if the recipe has no such condition. */
const char *row_test_text(const Recipe *recipe, RowTest test);

typedef struct {
    Record fields;           /* with the derived ones */
    unsigned holds, unknown; /* a bit for each RowTest; without `where`, that one holds */
    const char *bad;         /* why the row is bad, with a remedy; else NULL */
} TestedRow;

static inline bool row_holds(const TestedRow *row, RowTest test) {
    return row->holds >> test & 1;
}

static inline bool row_is_filtered(const TestedRow *row) {
    return !row->bad && !((row->holds | row->unknown) >> TEST_WHERE & 1);
}

/* The first condition that must be known to use the row and is NULL; else ROW_TESTS. */
RowTest row_undecided_test(const TestedRow *row);

/* A zeroed tester is closed. */
typedef struct {
    const Recipe *recipe;
    Deriver deriver;
    Condition *conditions[ROW_TESTS];
    Ints columns[ROW_TESTS]; /* that each reads */
    char *file;
    Error fault;
} RowTester;

/* Notes in the format which columns the conditions read. The format and the recipe must outlast
   the tester, which must be closed even if this fails. */
bool row_tester_open(RowTester *tester, LogFormat *format, const Layout *layout,
                     const Recipe *recipe, const char *file, Error *error);
/* The row is valid until the next call. False, with the error set, if a condition is at fault. */
bool row_tester_run(RowTester *tester, const Record *record, TestedRow *row, Error *error);
/* Whether rows pass through unchanged. */
bool row_tester_is_idle(const RowTester *tester);
void row_tester_close(RowTester *tester);

#endif
