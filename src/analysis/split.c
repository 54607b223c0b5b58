#include "safemap/analysis/split.h"

#include "safemap/analysis/verdict.h"

void split_start(Split *split, const Problem *problem) {
    Problem plain = *problem;
    plain.settings.bound = BOUND_NONE;
    problem_refresh(&plain);
    split->best_case = problem->settings.best_case;
    split->needs_drifted = sampling_adds_margin(&problem->sampling);
    split->needs_observed = problem->settings.delta > 0;
    split->drifted.drops_rows = split->observed.drops_rows = true;
    if (split->needs_drifted)
        solver_start(&split->drifted, &plain, false);
    plain.settings.delta = 0;
    if (split->needs_observed)
        solver_start(&split->observed, &plain, false);
}

bool split_run(Split *split, Deadline deadline) {
    return (!split->needs_drifted || solver_run(&split->drifted, deadline)) &&
           (!split->needs_observed || solver_run(&split->observed, deadline));
}

/* The two plainer risks are read only where they were solved. */
static RiskParts parts_of(const Split *split, double risk, double drifted, double observed) {
    double (*nearer)(double, double) = split->best_case ? fmax : fmin;
    drifted = split->needs_drifted ? nearer(risk, drifted) : risk;
    observed = split->needs_observed ? nearer(drifted, observed) : drifted;
    return (RiskParts){observed, drifted - observed, risk - drifted};
}

RiskParts split_at(const Split *split, const Risks *risks, Cell cell) {
    return parts_of(split, risks_at(risks, cell),
                    split->needs_drifted ? risks_at(&split->drifted.risks, cell) : NAN,
                    split->needs_observed ? risks_at(&split->observed.risks, cell) : NAN);
}

static double judged_by(const Solver *solver) {
    return verdict_judged_risk(&solver->problem, &solver->risks);
}

RiskParts split_judged(const Split *split, double judged) {
    return parts_of(split, judged, split->needs_drifted ? judged_by(&split->drifted) : NAN,
                    split->needs_observed ? judged_by(&split->observed) : NAN);
}

const Risks *split_observed(const Split *split, const Risks *risks) {
    if (split->needs_observed)
        return &split->observed.risks;
    return split->needs_drifted ? &split->drifted.risks : risks;
}

void split_free(Split *split) {
    solver_free(&split->observed);
    solver_free(&split->drifted);
}
