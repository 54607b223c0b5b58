#include "safemap/logs/row_tests.h"

const Setting ROW_TEST_SETTINGS[ROW_TESTS] = {SETTING_WHERE,     SETTING_UNSAFE_WHEN,
                                              SETTING_GOAL_WHEN, SETTING_ENDS_WHEN,
                                              SETTING_AT_END,    SETTING_AT_END};

const char *row_test_text(const Recipe *recipe, RowTest test) {
    const char *const texts[ROW_TESTS] = {recipe->where,         recipe->unsafe_when,
                                          recipe->goal_when,     recipe->ends_when,
                                          recipe->at_end.unsafe, recipe->at_end.goal};
    return texts[test];
}

RowTest row_undecided_test(const TestedRow *row) {
    unsigned unknown = row->unknown;
    if (row_holds(row, TEST_UNSAFE)) /* a failure is never lost for want of the others */
        unknown &= 1U << TEST_WHERE;
    for (RowTest test = TEST_WHERE; test <= TEST_ENDS; test++)
        if (unknown >> test & 1)
            return test;
    return ROW_TESTS;
}

static bool blame_condition(const RowTester *tester, RowTest test, long line, Error *error) {
    Setting setting = ROW_TEST_SETTINGS[test];
    const char *text = row_test_text(tester->recipe, test);
    char *row = line ? string_format(" on %s:%ld", tester->file, line) : string_copy("");
    error_set(error, recipe_place(tester->recipe, setting), "in the condition %s (%.60s%s)%s: %s",
              SETTING_TABLE[setting].key, text, strlen(text) > 60 ? "..." : "", row,
              tester->fault.message);
    free(row);
    return false;
}

bool row_tester_open(RowTester *tester, LogFormat *format, const Layout *layout,
                     const Recipe *recipe, const char *file, Error *error) {
    *tester = (RowTester){recipe,
                          {&format->table, &recipe->missing, .separator = layout->separator},
                          .file = string_copy(file)};
    for (RowTest test = 0; test < ROW_TESTS; test++) {
        if (!row_test_text(recipe, test))
            continue;
        tester->conditions[test] =
            condition_compile(row_test_text(recipe, test), &format->table, layout, &recipe->missing,
                              file, &tester->fault);
        if (!tester->conditions[test])
            return blame_condition(tester, test, 0, error);
        condition_columns(tester->conditions[test], &tester->columns[test]);
        condition_columns(tester->conditions[test], &format->tested);
    }
    ints_sort_unique(&format->tested);
    return true;
}

static ConditionResult put_test(RowTester *tester, RowTest test, const Record *fields) {
    ARRAY_EACH (column, tester->columns[test])
        if (deriver_explain_fault(&tester->deriver, *column, tester->fault.message,
                                  sizeof tester->fault.message))
            return CONDITION_BAD_ROW;
    return condition_test(tester->conditions[test], fields, &tester->fault);
}

bool row_tester_run(RowTester *tester, const Record *record, TestedRow *row, Error *error) {
    *row = (TestedRow){deriver_extend(&tester->deriver, record),
                       .holds = tester->conditions[TEST_WHERE] ? 0 : 1U << TEST_WHERE};
    for (RowTest test = 0; test < ROW_TESTS && !row->bad; test++) {
        if (!tester->conditions[test])
            continue;
        ConditionResult result = put_test(tester, test, &row->fields);
        row->holds |= (unsigned)(result == CONDITION_TRUE) << test;
        row->unknown |= (unsigned)(result == CONDITION_UNKNOWN) << test;
        if (test != TEST_WHERE && row_is_filtered(row))
            continue; /* it is asked only whether it is a failure, and has no faults */
        if (result == CONDITION_BROKEN)
            return blame_condition(tester, test, record->line, error);
        if (result == CONDITION_BAD_ROW)
            row->bad = tester->fault.message;
    }
    return true;
}

bool row_tester_is_idle(const RowTester *tester) {
    for (RowTest test = 0; test < ROW_TESTS; test++)
        if (tester->conditions[test])
            return false;
    return !tester->deriver.columns->derived.count;
}

void row_tester_close(RowTester *tester) {
    for (RowTest test = 0; test < ROW_TESTS; test++) {
        condition_free(tester->conditions[test]);
        ARRAY_FREE(tester->columns[test]);
    }
    deriver_free(&tester->deriver);
    free(tester->file);
    *tester = (RowTester){0};
}
