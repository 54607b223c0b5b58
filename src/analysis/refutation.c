#include "safemap/analysis/refutation.h"

#include "safemap/base/number.h"

void refutation_start(Refutation *refutation, const Problem *problem) {
    Problem best = *problem;
    best.settings.best_case = true;
    if (problem->sampling.bound->replays && !problem->settings.from_start) {
        /* Any one cell can refute, so each gets its share. */
        best.settings.beta /=
            (double)model_living_count(problem->model) * problem->settings.horizon;
        problem_refresh(&best);
    }
    refutation->solver.only = problem->settings.from_start ? &REPLAYED_START : NULL;
    refutation->solver.keeping = KEEP_VERDICT;
    refutation->solver.drops_rows = true;
    refutation->needs_solving = problem_from_logs(problem) || problem_has_intervals(problem) ||
                                problem->settings.delta > 0 || problem->settings.unbounded;
    if (refutation->needs_solving)
        solver_start(&refutation->solver, &best, false);
}

bool refutation_run(Refutation *refutation, Deadline deadline) {
    return !refutation->needs_solving || solver_run(&refutation->solver, deadline);
}

LowerLimit refutation_result(const Refutation *refutation, const Problem *problem,
                             const Verdict *verdict) {
    const Solver *solver = &refutation->solver;
    LowerLimit limit = {.lower_risk = verdict->judged};
    if (refutation->needs_solving)
        limit.lower_risk =
            fmin(verdict->judged, verdict_judged_risk(&solver->problem, &solver->risks));
    limit.may_refute = !verdict->exploratory &&
                       (!problem_from_logs(problem) || problem->sampling.bound->guarantees);
    limit.refuted = limit.may_refute && verdict_exceeds(&problem->settings, limit.lower_risk);
    return limit;
}

char *refutation_describe(LowerLimit limit, const Settings *settings) {
    Digits risk = number_risk_beside(limit.lower_risk, settings->threshold);
    if (limit.refuted)
        return string_format("shown to be unsafe: even in the best case the risk is %s", risk.text);
    return string_format(
        "not proven safe, nor shown to be unsafe: in the best case the risk is %s%s", risk.text,
        limit.may_refute ? "" : ", with no guarantee");
}

void refutation_free(Refutation *refutation) {
    solver_free(&refutation->solver);
}
