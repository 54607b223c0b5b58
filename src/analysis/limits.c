#include "safemap/analysis/limits.h"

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
static void begin_search(Limits *limits, int search) {
    limits->found = search;
    limits->probes = 0;
    limits->passing = search == FINDING_DELTA ? NOTHING : (int64_t)DECADES * PER_DECADE;
    limits->failing = 0;
    if (search == FINDING_FACTOR && !problem_from_logs(&limits->problem))
        limits->found = FOUND_BOTH;
}

void limits_start(Limits *limits, const Problem *problem) {
    limits->problem = *problem;
    limits->max_delta = limits->sample_factor = NAN;
    limits->solving = false;
    begin_search(limits, FINDING_DELTA);
}

static void begin_trial(Limits *limits) {
    Problem problem = limits->problem;
    limits->trial = limits->probes == 0   ? limits->passing
                    : limits->probes == 1 ? limits->failing
                                          : (limits->passing + limits->failing) / 2;
    *(limits->found == FINDING_DELTA ? &problem.settings.delta : &problem.sample_factor) =
        number_at(limits->trial);
    problem_refresh(&problem);
    solver_start(&limits->solver, &problem, limits->found == FINDING_DELTA && limits->probes);
    limits->solving = true;
}

static void judge_trial(Limits *limits) {
    bool passes = verdict_within(&limits->problem.settings,
                                 verdict_judged_risk(&limits->problem, &limits->solver.risks));
    limits->solving = false;
    if (limits->probes++ == 0 && !passes) {
        begin_search(limits, limits->found + 1);
        return;
    }
    *(passes ? &limits->passing : &limits->failing) = limits->trial;
    if (llabs(limits->passing - limits->failing) <= 1) {
        *(limits->found == FINDING_DELTA ? &limits->max_delta : &limits->sample_factor) =
            number_at(limits->passing);
        begin_search(limits, limits->found + 1);
    }
}

bool limits_run(Limits *limits, Deadline deadline) {
    while (limits->found < FOUND_BOTH) {
        if (!limits->solving)
            begin_trial(limits);
        if (solver_run(&limits->solver, deadline))
            judge_trial(limits);
        if (deadline_passed(deadline))
            break;
    }
    return limits->found == FOUND_BOTH;
}

void limits_free(Limits *limits) {
    solver_free(&limits->solver);
}
