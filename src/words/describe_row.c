#include "safemap/words/describe_row.h"

#include <stdio.h>

static const LogProblem *find_on_line(const LogProblem *problems, size_t count, int file,
                                      long line) {
    LogProblem wanted = {.file = file, .line = line};
    return count ? bsearch(&wanted, problems, count, sizeof wanted, log_problem_order) : NULL;
}

static RowOutcome left_out(RowStanding standing, const char *word, const char *why) {
    RowOutcome outcome = {standing, .why = why};
    snprintf(outcome.became, sizeof outcome.became, "(%s)", word);
    return outcome;
}

static bool leaves_terminal(const System *system, const Browser *browser, const char *state) {
    int id = system ? names_find(&system->model.states, state) : NO_NAME;
    return id != NO_NAME && !model_is_living(&system->model, id) &&
           log_format_has(&browser->format, ROLE_NEXT_STATE);
}

RowOutcome describe_row(const System *system, int file, const Browser *browser,
                        const StoredRecord *row) {
    const LogData *logs = system ? &system->logs : &(LogData){0};
    const LogProblem *problem =
                         find_on_line(logs->problems.items, logs->problems.count, file, row->line),
                     *aside = find_on_line(logs->set_aside.items, logs->set_aside.count, file,
                                           row->line);
    if (problem && problem->reason == NO_SAMPLE_BAD)
        return left_out(ROW_FAULTY, "bad", problem->cause);
    if (problem)
        return left_out(ROW_FAULTY, problem->reason == NO_SAMPLE_CUT_OFF ? "gap" : "incomplete",
                        problem->cause);
    if (browser_is_filtered(browser, row))
        return left_out(ROW_SET_ASIDE, "filtered", "left out, as `where` does not hold");
    if (aside && aside->reason == NO_SAMPLE_RESET)
        return left_out(ROW_SET_ASIDE, "reset", "left out, as the reset after an episode's end");
    if (aside)
        return left_out(ROW_SET_ASIDE, "duplicate", "left out, as an earlier row is identical");
    const char *state = browser_role(browser, row, ROLE_STATE),
               *next = browser_role(browser, row, ROLE_NEXT_STATE);
    RowOutcome outcome = {.standing = ROW_USED};
    if (leaves_terminal(system, browser, state))
        outcome = (RowOutcome){ROW_SET_ASIDE, .why = "not used, as it leaves a terminal state"};
    snprintf(outcome.became, sizeof outcome.became, "%.90s%s%.90s", state, *next ? " → " : "",
             next);
    return outcome;
}
