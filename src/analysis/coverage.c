#include "safemap/analysis/coverage.h"

#include "safemap/analysis/verdict.h"

#include <assert.h>

bool coverage_check(const Problem *problem, const SimulationPlan *plan, Error *error) {
    if (problem->model->has_intervals)
        return FAIL(error, (Place){problem->model->path, 0},
                    "coverage needs one true law to draw from and compare with, and this model has "
                    "intervals; use point probabilities");
    return simulation_check(problem, plan, error);
}

void coverage_start(Coverage *coverage, const Problem *problem, SimulationPlan plan,
                    Dynamics dynamics, int trials) {
    assert(!problem_from_logs(problem) && !problem_has_intervals(problem));
    memset(coverage->records, 0, sizeof coverage->records);
    coverage->trials = trials;
    coverage->finished = 0;
    coverage->plan = plan;
    coverage->plan.grouped = true;
    coverage->dynamics = dynamics;
    coverage->problem = *problem;
    coverage->stage = COVERAGE_BETWEEN;
    Problem truth = *problem;
    truth.settings.delta = fmax(0, truth.settings.delta - plan.drift);
    solver_start(&coverage->truth, &truth, false);
}

static bool take_sample(void *context, int64_t episode, Event event, int64_t count) {
    Coverage *coverage = context;
    if (coverage->dynamics == STATIONARY)
        event.step = UNKNOWN;
    size_t position = tally_add(&coverage->tally, event, (Amount){count, 1});
    if (coverage->in_order && episode != coverage->episode)
        trails_begin(&coverage->trails, (uint64_t)episode, 1, event.state);
    coverage->episode = episode;
    trails_add(&coverage->trails, event, position, count);
    return true;
}

bool coverage_replays(const Coverage *coverage) {
    enum { MOST_DRAWN_SINGLY = 100000 };
    return coverage->plan.episodes && coverage->plan.episodes <= MOST_DRAWN_SINGLY;
}

static void draw_log(Coverage *coverage, Bound bound) {
    SimulationPlan plan = coverage->plan;
    coverage->bound = bound;
    coverage->in_order = bound_class(bound)->replays && coverage_replays(coverage);
    coverage->episode = UNKNOWN;
    plan.grouped = !coverage->in_order;
    trails_free(&coverage->trails);
    plan.seed = plan.seed * 1000003 + (uint64_t)coverage->finished;
    tally_clear(&coverage->tally);
    simulation_start(&coverage->simulation, &coverage->problem, &coverage->truth.risks, plan,
                     take_sample, coverage);
    coverage->stage = COVERAGE_DRAWING;
}

static void count_log(Coverage *coverage) {
    const Model *model = coverage->problem.model;
    counts_free(&coverage->counts);
    counts_build(&coverage->counts, &coverage->tally, model, (Translation){0},
                 coverage->dynamics == TIME_VARYING);
    timeline_free(&coverage->timeline);
    timeline_build(&coverage->timeline, &coverage->trails, &coverage->tally, model,
                   (Translation){0});
    timeline_index(&coverage->timeline, &coverage->counts, model);
}

static void begin_bound(Coverage *coverage, Bound bound) {
    Problem problem = coverage->problem;
    coverage->bound = bound;
    problem.settings.bound = bound;
    problem.settings.dynamics = coverage->dynamics;
    problem_use_counts(&problem, &coverage->counts,
                       simulation_has_actions(&problem, &coverage->plan));
    coverage->solver.only = problem.settings.from_start ? &REPLAYED_START : NULL;
    solver_start(&coverage->solver, &problem, false);
    coverage->stage = COVERAGE_SOLVING;
}

static void judge_bound(Coverage *coverage) {
    const Risks *bounded = &coverage->solver.risks, *truth = &coverage->truth.risks;
    BoundRecord *record = &coverage->records[coverage->bound];
    double judged = verdict_judged_risk(&coverage->problem, bounded);
    bool each_alone = coverage->solver.problem.sampling.bound->replays,
         below = each_alone && judged < coverage->true_risk - RISK_TOLERANCE;
    for (int step = 0; step < truth->horizon && !below && !each_alone; step++)
        for (int slot = 0; slot < truth->living && !below; slot++)
            below = risks_at(bounded, (Cell){step, slot}) <
                    risks_at(truth, (Cell){step, slot}) - RISK_TOLERANCE;
    record->failures += below;
    record->margin += judged - coverage->true_risk;
    Bound next = coverage->bound + 1;
    if (next < BOUNDS && bound_class(next)->replays && coverage_replays(coverage)) {
        draw_log(coverage, next);
    } else if (next < BOUNDS) {
        begin_bound(coverage, next);
    } else {
        coverage->finished++;
        coverage->stage = COVERAGE_BETWEEN;
    }
}

bool coverage_run(Coverage *coverage, Deadline deadline) {
    if (!solver_run(&coverage->truth, deadline))
        return false;
    coverage->true_risk = verdict_judged_risk(&coverage->problem, &coverage->truth.risks);
    while (coverage->finished < coverage->trials) {
        if (coverage->stage == COVERAGE_BETWEEN) {
            draw_log(coverage, 0);
        } else if (coverage->stage == COVERAGE_SOLVING) {
            if (solver_run(&coverage->solver, deadline))
                judge_bound(coverage);
        } else if (simulation_run(&coverage->simulation, deadline)) {
            count_log(coverage);
            begin_bound(coverage, coverage->bound);
        }
        if (deadline_passed(deadline))
            break;
    }
    return coverage->finished == coverage->trials;
}

void coverage_free(Coverage *coverage) {
    solver_free(&coverage->truth);
    solver_free(&coverage->solver);
    simulation_free(&coverage->simulation);
    tally_free(&coverage->tally);
    trails_free(&coverage->trails);
    timeline_free(&coverage->timeline);
    counts_free(&coverage->counts);
}
