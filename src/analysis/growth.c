#include "safemap/analysis/growth.h"

#include <assert.h>

enum { MOST_POINTS = 11, MOST_CELLS = 4000000, MOST_ENTRIES = 200000000 };

void growth_start(Growth *growth, const Problem *problem) {
    assert(problem->settings.unbounded);
    double longest = fmin((double)MOST_CELLS / model_living_count(problem->model),
                          MOST_ENTRIES / fmax((double)problem->rows->targets.count, 1));
    growth->points = (int)CLAMP(1 + floor(log2(longest)), 1, MOST_POINTS);
    /* It keeps the margins of the problem without a horizon, so that it tends to that one's risks.
     */
    Problem finite = *problem;
    finite.settings.unbounded = false;
    finite.settings.horizon = 1 << (growth->points - 1);
    solver_start(&growth->solver, &finite, false);
}

bool growth_run(Growth *growth, Deadline deadline) {
    return solver_run(&growth->solver, deadline);
}

double growth_at(const Growth *growth, int slot, int point) {
    const Risks *risks = &growth->solver.risks;
    return risks_at(risks, (Cell){risks->horizon - (1 << point), slot});
}

void growth_free(Growth *growth) {
    solver_free(&growth->solver);
}
