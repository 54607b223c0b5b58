#include "safemap/analysis/break_even.h"

#include "safemap/analysis/verdict.h"

/* Position 0 is 1, and each step up or down is one unit in the sixth digit. */
enum { PER_DECADE = 900000, DECADES = 15, NOTHING = -DECADES * PER_DECADE - 1 };
enum { FINDING_DELTA, FINDING_FACTOR, FOUND_BOTH };

static double number_at(int64_t position) {
    if (position == NOTHING)
        return 0;
    int64_t from_lowest = position + (int64_t)DECADES * PER_DECADE;
    char digits[48];
    snprintf(digits, sizeof digits, "%de%d", (int)(100000 + from_lowest % PER_DECADE),
             (int)(from_lowest / PER_DECADE) - DECADES - 5);
    return strtod(digits, NULL);
}

/* The likeliest end to pass is tried first, then the other, and then bisection starts. */
static void begin_search(BreakEven *break_even, int search) {
    break_even->found = search;
    break_even->probes = 0;
    break_even->passing = search == FINDING_DELTA ? NOTHING : (int64_t)DECADES * PER_DECADE;
    break_even->failing = 0;
    if (search == FINDING_FACTOR && !problem_from_logs(&break_even->problem))
        break_even->found = FOUND_BOTH;
}

void break_even_start(BreakEven *break_even, const Problem *problem) {
    break_even->problem = *problem;
    break_even->max_delta = break_even->sample_factor = NAN;
    break_even->solving = false;
    begin_search(break_even, FINDING_DELTA);
}

static void begin_trial(BreakEven *break_even) {
    Problem problem = break_even->problem;
    break_even->trial = break_even->probes == 0   ? break_even->passing
                        : break_even->probes == 1 ? break_even->failing
                                                  : (break_even->passing + break_even->failing) / 2;
    *(break_even->found == FINDING_DELTA ? &problem.settings.delta : &problem.sample_factor) =
        number_at(break_even->trial);
    problem_refresh(&problem);
    solver_start(&break_even->solver, &problem,
                 break_even->found == FINDING_DELTA && break_even->probes);
    break_even->solving = true;
}

static void judge_trial(BreakEven *break_even) {
    bool passes =
        verdict_within(&break_even->problem.settings,
                       verdict_judged_risk(&break_even->problem, &break_even->solver.risks));
    break_even->solving = false;
    if (break_even->probes++ == 0 && !passes) {
        begin_search(break_even, break_even->found + 1);
        return;
    }
    *(passes ? &break_even->passing : &break_even->failing) = break_even->trial;
    if (llabs(break_even->passing - break_even->failing) <= 1) {
        *(break_even->found == FINDING_DELTA ? &break_even->max_delta
                                             : &break_even->sample_factor) =
            number_at(break_even->passing);
        begin_search(break_even, break_even->found + 1);
    }
}

bool break_even_run(BreakEven *break_even, Deadline deadline) {
    while (break_even->found < FOUND_BOTH) {
        if (!break_even->solving)
            begin_trial(break_even);
        if (solver_run(&break_even->solver, deadline))
            judge_trial(break_even);
        if (deadline_passed(deadline))
            break;
    }
    return break_even->found == FOUND_BOTH;
}

void break_even_free(BreakEven *break_even) {
    solver_free(&break_even->solver);
}
