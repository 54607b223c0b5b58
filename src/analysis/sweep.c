#include "safemap/analysis/sweep.h"

#include "safemap/solver/start.h"

#include <assert.h>

const char *const SWEEP_AXIS_NAMES[] = {"delta", "beta", "horizon", "samples", NULL};

/* How far a sweep of the horizon goes, unless told, when the problem has none. */
enum { USUAL_LONG_HORIZON = 101 };

bool sweep_is_logarithmic(SweepAxis axis) {
    return axis == OVER_BETA || axis == OVER_SAMPLES;
}

Measure sweep_judged_measure(const Settings *settings) {
    return settings->from_start ? MEASURE_START : MEASURE_WORST;
}

double sweep_present_value(const Problem *problem, SweepAxis axis) {
    const double values[SWEEP_AXES] = {
        problem->settings.delta, problem->settings.beta,
        problem->settings.unbounded ? (double)INFINITY : problem->settings.horizon, 1};
    return values[axis];
}

int sweep_longest_horizon(const Problem *problem) {
    return MIN(MAX_HORIZON, MAX_CELLS / model_living_count(problem->model));
}

static double largest_delta_shown(double delta) {
    if (delta > 0.4)
        return 1;
    return delta > 0.08 ? 0.5 : 0.1;
}

SweepPlan sweep_plan(const Problem *problem, SweepAxis axis) {
    const Settings *settings = &problem->settings;
    SweepPlan plan = {.axis = axis, .points = 21, .bounds = 1U << settings->bound};
    if (axis == OVER_DELTA) {
        plan.to = largest_delta_shown(settings->delta);
    } else if (axis == OVER_BETA) {
        plan.from = fmin(5e-6, settings->beta);
        plan.to = fmax(0.5, settings->beta);
    } else if (axis == OVER_HORIZON) {
        bool fixed_steps = problem_from_logs(problem) && settings->dynamics == TIME_VARYING;
        plan.from = 1;
        int steps = settings->horizon * (fixed_steps ? 1 : 2);
        plan.to =
            fmin(settings->unbounded ? USUAL_LONG_HORIZON : steps, sweep_longest_horizon(problem));
    } else {
        plan.from = 0.01;
        plan.to = 1000;
    }
    return plan;
}

unsigned sweep_all_bounds(const Problem *problem) {
    unsigned bounds = 1U << problem->settings.bound;
    for (Bound bound = 0; bound < BOUNDS; bound++) {
        Problem trial = *problem;
        trial.settings.bound = bound;
        problem_refresh(&trial);
        bounds |= trial.sampling.obstacle ? 0 : 1U << bound;
    }
    return bounds;
}

bool sweep_check(const SweepPlan *plan, const Problem *problem, Error *error) {
    static const char *const RANGES[] = {"from 0 to 1", "strictly between 0 and 1",
                                         "whole, from 1 to 1000000", "above 0, up to 1e15"};
    const double lowest[] = {0, 1e-300, 1, 1e-15}, highest[] = {1, 1 - 1e-15, MAX_HORIZON, 1e15};
    SweepAxis axis = plan->axis;
    if (!problem_from_logs(problem) && sweep_is_logarithmic(axis))
        return FAIL(error, NOWHERE,
                    "%s makes no difference with source model; sweep over delta or horizon, or use "
                    "source logs",
                    SWEEP_AXIS_NAMES[axis]);
    bool whole =
        axis != OVER_HORIZON || (plan->from == floor(plan->from) && plan->to == floor(plan->to));
    if (plan->from < lowest[axis] || plan->to > highest[axis] || plan->from > plan->to || !whole)
        return FAIL(error, NOWHERE, "cannot sweep %s from %g to %g; give a rising range, %s",
                    SWEEP_AXIS_NAMES[axis], plan->from, plan->to, RANGES[axis]);
    return true;
}

/* Rounded to what a person might type, so that a value shown is the value solved. */
static double position(const SweepPlan *plan, int at) {
    if (at == 0 || at == plan->points - 1)
        return at ? plan->to : plan->from;
    double share = (double)at / (plan->points - 1);
    bool ratios = sweep_is_logarithmic(plan->axis);
    double x = ratios ? plan->from * pow(plan->to / plan->from, share)
                      : plan->from + (plan->to - plan->from) * share;
    char digits[40];
    snprintf(digits, sizeof digits, "%.*g", ratios && plan->to > 2 * plan->from ? 3 : 12, x);
    x = plan->axis == OVER_HORIZON ? round(x) : strtod(digits, NULL);
    return CLAMP(x, plan->from, plan->to);
}

static void place_points(Sweep *sweep) {
    sweep->points.count = sweep->order.count = 0;
    for (int at = 0; at < sweep->plan.points; at++) {
        SweepPoint point = {.x = position(&sweep->plan, at)};
        for (int i = 0; i < (int)BOUNDS * MEASURES; i++)
            point.risk[i / MEASURES][i % MEASURES] = NAN;
        if (!at || point.x > ARRAY_LAST(sweep->points).x)
            ARRAY_PUSH(sweep->points, point);
    }
    int last = (int)sweep->points.count - 1;
    ARRAY_PUSH(sweep->order, 0);
    if (last)
        ARRAY_PUSH(sweep->order, last);
    for (int stride = 1 << 20; stride; stride /= 2)
        for (int at = stride; at < last; at += 2 * stride)
            ARRAY_PUSH(sweep->order, at);
}

void sweep_start(Sweep *sweep, const System *system, const Problem *problem, SweepPlan plan) {
    assert(plan.points > 0 && plan.bounds < 1U << BOUNDS);
    sweep->plan = plan;
    sweep->system = system;
    sweep->base = *problem;
    sweep->finished = 0;
    sweep->gap = 0;
    sweep->solving = sweep->failed = false;
    memset(sweep->warm, 0, sizeof sweep->warm);
    place_points(sweep);
}

static bool begin_task(Sweep *sweep, double x, Bound bound) {
    Problem problem = sweep->base;
    problem.settings.bound = bound;
    if (sweep->plan.axis == OVER_HORIZON) {
        problem.settings.horizon = (int)x;
        problem.settings.unbounded = false;
        timetable_free(&sweep->timetable);
        if (!problem_init(&problem, &sweep->timetable, sweep->system, problem.policy,
                          problem.settings, &sweep->error))
            return false;
    } else if (sweep->plan.axis == OVER_DELTA) {
        problem.settings.delta = x;
    } else if (sweep->plan.axis == OVER_BETA) {
        problem.settings.beta = x;
    } else {
        problem.sample_factor = x;
    }
    problem_refresh(&problem);
    solver_start(&sweep->solvers[bound], &problem,
                 sweep->plan.axis == OVER_DELTA && sweep->warm[bound]);
    sweep->warm[bound] = true;
    return true;
}

bool sweep_run(Sweep *sweep, Deadline deadline) {
    for (; sweep->finished < sweep->order.count * BOUNDS; sweep->finished++) {
        Bound bound = (Bound)(sweep->finished % BOUNDS);
        SweepPoint *point = &sweep->points.items[sweep->order.items[sweep->finished / BOUNDS]];
        if (!(sweep->plan.bounds & 1U << bound))
            continue;
        if (!sweep->solving && !begin_task(sweep, point->x, bound)) {
            sweep->failed = true;
            continue;
        }
        sweep->solving = true;
        const Risks *risks = &sweep->solvers[bound].risks;
        if (!solver_run(&sweep->solvers[bound], deadline))
            return false;
        sweep->solving = false;
        sweep->gap = fmax(sweep->gap, risks->gap);
        point->risk[bound][MEASURE_WORST] = risks_worst(risks);
        point->risk[bound][MEASURE_START] = risks_from_start(risks, &sweep->solvers[bound].problem);
        if (sweep->plan.cell.step < risks->horizon)
            point->risk[bound][MEASURE_CELL] = risks_at(risks, sweep->plan.cell);
        if (deadline_passed(deadline))
            return ++sweep->finished == sweep->order.count * BOUNDS;
    }
    return true;
}

void sweep_free(Sweep *sweep) {
    ARRAY_FREE(sweep->points);
    ARRAY_FREE(sweep->order);
    timetable_free(&sweep->timetable);
    for (Bound bound = 0; bound < BOUNDS; bound++)
        solver_free(&sweep->solvers[bound]);
}
