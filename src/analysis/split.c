#include "safemap/analysis/split.h"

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

RiskParts split_at(const Split *split, const Risks *risks, Cell cell) {
    double risk = risks_at(risks, cell);
    double (*nearer)(double, double) = split->best_case ? fmax : fmin;
    double drifted =
        split->needs_drifted ? nearer(risk, risks_at(&split->drifted.risks, cell)) : risk;
    double observed =
        split->needs_observed ? nearer(drifted, risks_at(&split->observed.risks, cell)) : drifted;
    return (RiskParts){observed, drifted - observed, risk - drifted};
}

void split_free(Split *split) {
    solver_free(&split->observed);
    solver_free(&split->drifted);
}
