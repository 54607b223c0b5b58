#include "safemap/solver/solver.h"

#include "safemap/solver/start.h"
#include "safemap/solver/unbounded.h"

#include <assert.h>

static bool replays(const Solver *solver) {
    return solver->problem.sampling.bound->replays;
}

/* The table that the backups fill. */
static Risks *backed_risks(Solver *solver) {
    return replays(solver) ? &solver->backed : &solver->risks;
}

static bool keeps_rows(const Solver *solver, const Problem *problem) {
    const Sampling *before = &solver->problem.sampling, *now = &problem->sampling;
    return problem->rows == solver->problem.rows &&
           problem->settings.best_case == solver->problem.settings.best_case &&
           problem->settings.horizon == solver->risks.horizon && now->bound == before->bound &&
           now->budget.amount == before->budget.amount && now->factor == before->factor;
}

/* A change of δ or of the policy can make a bound give way to another. */
static bool keeps_bound(const Solver *solver, const Problem *problem) {
    return problem->sampling.bound == solver->problem.sampling.bound;
}

static void restart_replay(Solver *solver) {
    solver->sharpened = false;
    if (!replays(solver))
        return;
    risks_reset(&solver->risks, &solver->problem, KEEP_ALL);
    solver->replay = replay_start(solver->replay, &solver->problem,
                                  solver->problem.model->start_is_open ? NULL : solver->only);
}

static void drop_unbounded(Solver *solver) {
    unbounded_free(solver->unbounded);
    solver->unbounded = NULL;
}

void solver_start(Solver *solver, const Problem *problem, bool same_rows) {
    assert(problem->settings.delta >= 0);
    same_rows = same_rows && solver->risks.values && keeps_bound(solver, problem);
    assert(!same_rows || keeps_rows(solver, problem));
    drop_unbounded(solver);
    solver->problem = *problem;
    bool needs_all = replays(solver) || problem->settings.unbounded;
    risks_reset(backed_risks(solver), problem, needs_all ? KEEP_ALL : solver->keeping);
    restart_replay(solver);
    stepper_restart(&solver->stepper);
    if (same_rows)
        return;
    phases_retire(&solver->phases, ALL_STEPS);
    stepper_plan(&solver->stepper, problem);
}

void solver_revise(Solver *solver, const Problem *problem, int last_step) {
    if (!keeps_bound(solver, problem)) {
        solver_start(solver, problem, false);
        return;
    }
    Risks *risks = backed_risks(solver);
    assert(risks->values && risks->keeping == KEEP_ALL && keeps_rows(solver, problem));
    last_step = MIN(last_step, risks->horizon - 1);
    drop_unbounded(solver);
    solver->problem = *problem;
    restart_replay(solver);
    phases_retire(&solver->phases, (Span){0, last_step});
    risks->solved_from = MAX(risks->solved_from, last_step + 1);
    stepper_restart(&solver->stepper);
}

static bool run_unbounded(Solver *solver, Deadline deadline) {
    if (!solver->unbounded)
        solver->unbounded = unbounded_new(&solver->problem);
    if (!phases_free_retired(&solver->phases, deadline) ||
        !unbounded_run(solver->unbounded, backed_risks(solver), deadline))
        return false;
    drop_unbounded(solver);
    return true;
}

/* Takes the latest step that is not yet solved a batch further. */
static void advance(Solver *solver, Risks *risks, bool timed) {
    int step = risks->solved_from - 1, first = problem_phase_start(&solver->problem, step);
    risks_open_step(risks, step);
    ColumnWork work = {.problem = &solver->problem,
                       .phase = phases_at(&solver->phases, first),
                       .steps = {first, step},
                       .later = risks_column(risks, step + 1),
                       .risks = risks_column(risks, step),
                       .no_data = risks_no_data(risks, step)};
    if (!stepper_run(&solver->stepper, &work, timed))
        return;
    risks_finish_step(risks, step, solver->stepper.worst);
    if (step > first)
        return;
    stepper_restart(&solver->stepper);
    if (solver->drops_rows)
        phases_retire(&solver->phases, (Span){first, first});
    else
        phases_leave(&solver->phases, first);
}

static bool run_backups(Solver *solver, Deadline deadline) {
    Risks *risks = backed_risks(solver);
    if (solver->problem.settings.unbounded && risks->solved_from > 0)
        return run_unbounded(solver, deadline);
    while (phases_free_retired(&solver->phases, deadline) && risks->solved_from > 0) {
        advance(solver, risks, deadline != NO_DEADLINE);
        if (deadline_passed(deadline))
            break;
    }
    return risks->solved_from == 0;
}

/* All of the backed table but its cells. The start is the backed one's until it is replayed; only
   the worst of several cells needs no share of β for each. */
static void adopt_backed(Solver *solver) {
    const Problem *problem = &solver->problem;
    const Risks *backed = &solver->backed;
    Risks *risks = &solver->risks;
    memcpy(risks->no_data, backed->no_data, (size_t)risks->horizon * (size_t)risks->living);
    risks->gap = backed->gap;
    risks->backed = backed->values;
    if (!problem->model->start_is_open || problem->settings.best_case)
        risks->start = risks_from_start(backed, problem);
}

/* With the runs at hand the sharp picture is so near that the backed one is not shown first. */
static bool run_replay(Solver *solver, Deadline deadline) {
    Risks *risks = &solver->risks;
    bool shows_stages = risks_solved(risks) || !replay_has_runs(solver->replay);
    if (!risks->backed) {
        adopt_backed(solver);
        if (shows_stages || solver->only)
            memcpy(risks->values, solver->backed.values,
                   (size_t)risks->horizon * (size_t)problem_slot_count(&solver->problem) *
                       sizeof(double));
    }
    solver->sharpened = replay_run(solver->replay, &solver->backed, risks, deadline);
    if (shows_stages || solver->sharpened)
        risks_finish_all(risks, solver->problem.settings.unbounded);
    return solver->sharpened;
}

bool solver_run(Solver *solver, Deadline deadline) {
    return run_backups(solver, deadline) &&
           (!replays(solver) || solver->sharpened || run_replay(solver, deadline));
}

void solver_prefer(Solver *solver, const int *slots, int count) {
    enum { MOST_PREFERRED = 4096 }; /* the list is compared at every frame */
    if (solver->replay && !solver->sharpened)
        replay_prefer(solver->replay, slots, MIN(count, MOST_PREFERRED));
}

bool solver_replay_account(const Solver *solver, Cell cell, ReplayAccount *account) {
    return solver->risks.backed && replay_account(solver->replay, &solver->backed, cell, account);
}

double solver_progress(const Solver *solver) {
    if (solver->risks.backed)
        return replay_progress(solver->replay);
    if (solver->unbounded)
        return unbounded_progress(solver->unbounded);
    const Risks *risks = replays(solver) ? &solver->backed : &solver->risks;
    return 1 - (double)risks->solved_from / risks->horizon;
}

void solver_free(Solver *solver) {
    drop_unbounded(solver);
    phases_free(&solver->phases);
    stepper_free(&solver->stepper);
    risks_free(&solver->risks);
    risks_free(&solver->backed);
    replay_free(solver->replay);
    *solver = (Solver){0};
}
