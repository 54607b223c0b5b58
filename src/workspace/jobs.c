#include "safemap/workspace/jobs.h"

static void restart(Jobs *jobs, unsigned which) {
    jobs->started &= ~which;
    jobs->finished &= ~which;
}

bool jobs_want(Jobs *jobs, Job job) {
    jobs->wanted |= 1U << job;
    return jobs_done(jobs, job);
}

bool jobs_done(const Jobs *jobs, Job job) {
    return jobs->finished & 1U << job;
}

bool jobs_started(const Jobs *jobs, Job job) {
    return jobs->started & 1U << job;
}

void jobs_aim_at(Jobs *jobs, Cell cell) {
    if (!cells_equal(cell, jobs->cell))
        restart(jobs, 1U << JOB_ENDS | 1U << JOB_PATH);
    jobs->cell = cell;
}

void jobs_plan_sweep(Jobs *jobs, SweepPlan plan) {
    const SweepPlan *old = &jobs->sweep_plan;
    if (plan.axis != old->axis || plan.from != old->from || plan.to != old->to ||
        plan.points != old->points || plan.bounds != old->bounds ||
        !cells_equal(plan.cell, old->cell))
        restart(jobs, 1U << JOB_SWEEP);
    jobs->sweep_plan = plan;
}

CoveragePlan jobs_usual_coverage(const Problem *problem) {
    bool small = (double)problem->settings.horizon * model_living_count(problem->model) <= 2000;
    return (CoveragePlan){{.samples = small ? USUAL_COVERAGE_SAMPLES : 0,
                           .episodes = small ? 0 : USUAL_COVERAGE_EPISODES,
                           .seed = 1},
                          small ? TIME_VARYING : STATIONARY,
                          200};
}

void jobs_plan_coverage(Jobs *jobs, CoveragePlan plan) {
    restart(jobs, 1U << JOB_COVERAGE);
    jobs->coverage_plan = plan;
}

void jobs_lay_out_sweep(Jobs *jobs, const System *system, const Problem *problem) {
    if (!jobs_started(jobs, JOB_SWEEP))
        sweep_start(&jobs->sweep, system, problem, jobs->sweep_plan);
    jobs->started |= 1U << JOB_SWEEP;
}

void jobs_outdate(Jobs *jobs, int setting) {
    unsigned outdated = ~0U;
    if (setting == SETTING_THRESHOLD || setting == SETTING_ACCEPT)
        outdated = 1U << JOB_BREAK_EVEN;
    if ((setting == SETTING_DELTA && jobs->sweep_plan.axis == OVER_DELTA) ||
        (setting == SETTING_BETA && jobs->sweep_plan.axis == OVER_BETA))
        outdated &= ~(1U << JOB_SWEEP);
    restart(jobs, outdated);
}

bool jobs_pending(const Jobs *jobs) {
    return jobs->wanted & ~jobs->finished;
}

static void start_coverage(Jobs *jobs, const System *system, const Problem *problem) {
    const CoveragePlan *plan = &jobs->coverage_plan;
    Settings settings = problem->settings;
    Problem of_model;
    settings.source = FROM_MODEL;
    settings.best_case = false;
    timetable_free(&jobs->coverage_timetable);
    jobs->coverage_refused = !problem_init(&of_model, &jobs->coverage_timetable, system,
                                           problem->policy, settings, &jobs->coverage_error) ||
                             !coverage_check(&of_model, &plan->plan, &jobs->coverage_error);
    if (!jobs->coverage_refused)
        coverage_start(&jobs->coverage, &of_model, plan->plan, plan->dynamics, plan->trials);
}

static void start(Jobs *jobs, Job job, const System *system, const Problem *problem,
                  const Risks *risks) {
    if (job == JOB_SPLIT)
        split_start(&jobs->split, problem);
    else if (job == JOB_REFUTATION)
        refutation_start(&jobs->refutation, problem);
    else if (job == JOB_ENDS)
        flow_start(&jobs->ends, problem, risks, &jobs->cell, false);
    else if (job == JOB_PATH)
        path_start(&jobs->path, problem, risks, jobs->cell);
    else if (job == JOB_GROWTH)
        growth_start(&jobs->growth, problem);
    else if (job == JOB_SWEEP)
        jobs_lay_out_sweep(jobs, system, problem);
    else if (job == JOB_ADVICE)
        advice_start(&jobs->advice, system, problem, risks);
    else if (job == JOB_SCARCITY)
        scarcity_start(&jobs->scarcity, problem, risks);
    else if (job == JOB_COVERAGE)
        start_coverage(jobs, system, problem);
    else
        break_even_start(&jobs->break_even, problem);
}

static bool run(Jobs *jobs, Job job, Deadline deadline) {
    switch (job) {
    case JOB_SPLIT:
        return split_run(&jobs->split, deadline);
    case JOB_REFUTATION:
        return refutation_run(&jobs->refutation, deadline);
    case JOB_ENDS:
        return flow_run(&jobs->ends, deadline);
    case JOB_PATH:
        return path_run(&jobs->path, deadline);
    case JOB_GROWTH:
        return growth_run(&jobs->growth, deadline);
    case JOB_SWEEP:
        return sweep_run(&jobs->sweep, deadline);
    case JOB_ADVICE:
        return advice_run(&jobs->advice, deadline);
    case JOB_SCARCITY:
        return scarcity_run(&jobs->scarcity, deadline);
    case JOB_COVERAGE:
        return jobs->coverage_refused || coverage_run(&jobs->coverage, deadline);
    default:
        return break_even_run(&jobs->break_even, deadline);
    }
}

bool jobs_run(Jobs *jobs, const System *system, const Problem *problem, const Risks *risks,
              Deadline deadline) {
    for (Job job = 0; job < JOBS; job++) {
        unsigned bit = 1U << job;
        if (!(jobs->wanted & ~jobs->finished & bit))
            continue;
        if (deadline_passed(deadline))
            return false;
        if (!(jobs->started & bit))
            start(jobs, job, system, problem, risks);
        jobs->started |= bit;
        if (!run(jobs, job, deadline))
            return false;
        jobs->finished |= bit;
    }
    return true;
}

void jobs_free(Jobs *jobs) {
    split_free(&jobs->split);
    refutation_free(&jobs->refutation);
    flow_free(&jobs->ends);
    path_free(&jobs->path);
    growth_free(&jobs->growth);
    sweep_free(&jobs->sweep);
    advice_free(&jobs->advice);
    scarcity_free(&jobs->scarcity);
    coverage_free(&jobs->coverage);
    timetable_free(&jobs->coverage_timetable);
    break_even_free(&jobs->break_even);
}
