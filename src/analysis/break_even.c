#include "safemap/analysis/break_even.h"

#include "safemap/analysis/verdict.h"

#include <assert.h>

/* Position 0 is 1, and each step up or down is one unit in the sixth digit. */
enum { PER_DECADE = 900000, DECADES = 15, NOTHING = -DECADES * PER_DECADE - 1 };
enum { RESULTS = 2 };

static double number_at(int64_t position) {
    if (position == NOTHING)
        return 0;
    int64_t from_lowest = position + (int64_t)DECADES * PER_DECADE;
    char digits[48];
    snprintf(digits, sizeof digits, "%de%d", (int)(100000 + from_lowest % PER_DECADE),
             (int)(from_lowest / PER_DECADE) - DECADES - 5);
    return strtod(digits, NULL);
}

/* δ is found first. */
static bool seeks_delta(const BreakEven *break_even) {
    return break_even->found == 0;
}

static void begin_search(BreakEven *break_even) {
    break_even->probes = 0;
    break_even->passing = seeks_delta(break_even) ? NOTHING : (int64_t)DECADES * PER_DECADE;
    break_even->failing = 0;
}

static void end_search(BreakEven *break_even, double result) {
    if (seeks_delta(break_even))
        break_even->max_delta = result;
    else
        break_even->sample_factor = result;
    break_even->found++;
    if (!problem_from_logs(&break_even->problem))
        break_even->found = RESULTS; /* there are no samples to scale */
    begin_search(break_even);
}

void break_even_start(BreakEven *break_even, const Problem *problem) {
    break_even->problem = *problem;
    break_even->problem.settings.best_case = false; /* only the worst case passes */
    break_even->max_delta = break_even->sample_factor = NAN;
    break_even->found = 0;
    break_even->gap = 0;
    break_even->solving = false;
    break_even->solver.keeping = KEEP_VERDICT;
    begin_search(break_even);
}

/* The likeliest end to pass is tried first, then the other, and then bisection starts. */
static int64_t next_trial(const BreakEven *break_even) {
    if (break_even->probes == 0)
        return break_even->passing;
    if (break_even->probes == 1)
        return break_even->failing;
    assert(llabs(break_even->passing - break_even->failing) > 1);
    return (break_even->passing + break_even->failing) / 2;
}

static void begin_trial(BreakEven *break_even) {
    Problem problem = break_even->problem;
    break_even->trial = next_trial(break_even);
    if (seeks_delta(break_even))
        problem.settings.delta = number_at(break_even->trial);
    else
        problem.sample_factor = number_at(break_even->trial);
    problem_refresh(&problem);
    solver_start(&break_even->solver, &problem, seeks_delta(break_even) && break_even->probes);
    break_even->solving = true;
}

static void judge_trial(BreakEven *break_even) {
    bool passes =
        verdict_within(&break_even->problem.settings,
                       verdict_judged_risk(&break_even->problem, &break_even->solver.risks));
    break_even->solving = false;
    if (!passes)
        break_even->gap = fmax(break_even->gap, break_even->solver.risks.gap);
    if (break_even->probes++ == 0 && !passes) {
        end_search(break_even, NAN);
        return;
    }
    if (passes)
        break_even->passing = break_even->trial;
    else
        break_even->failing = break_even->trial;
    if (llabs(break_even->passing - break_even->failing) <= 1)
        end_search(break_even, number_at(break_even->passing));
}

bool break_even_run(BreakEven *break_even, Deadline deadline) {
    while (break_even->found < RESULTS) {
        if (!break_even->solving)
            begin_trial(break_even);
        if (solver_run(&break_even->solver, deadline))
            judge_trial(break_even);
        if (deadline_passed(deadline))
            break;
    }
    return break_even->found == RESULTS;
}

void break_even_free(BreakEven *break_even) {
    solver_free(&break_even->solver);
}
