#include "safemap/solver/solver.h"

#include "safemap/base/threads.h"
#include "safemap/solver/start.h"
#include "safemap/solver/unbounded.h"

#include <assert.h>

enum {
    BLOCK_ENTRIES = 2048,
    LEAST_THREADED_ENTRIES = 20000,
    BLOCK_CELLS = 64,
    BATCH_ENTRIES_A_THREAD = 65536,
    CELLS_SAMPLED = 16,
    KEPT_BYTES = 256 << 20
};

static const double BATCH_SECONDS = 0.001;

static bool replays(const Solver *solver) {
    return solver->problem.sampling.bound->replays;
}

/* The table that the backups fill. */
static Risks *backed_risks(Solver *solver) {
    return replays(solver) ? &solver->backed : &solver->risks;
}

static void retire_phases(Solver *solver, size_t end) {
    for (size_t step = 0; step < MIN(end, solver->phases.count); step++) {
        Phase *phase = &solver->phases.items[step];
        if (phase->blocks)
            ARRAY_PUSH(solver->retired, *phase);
        solver->kept_bytes -= phase->bytes;
        *phase = (Phase){0};
    }
    solver->batch = threads_count();
}

static bool free_retired(Solver *solver, Deadline deadline) {
    while (solver->retired.count) {
        Phase *phase = &ARRAY_LAST(solver->retired);
        while (phase->count) {
            block_free(&phase->blocks[--phase->count]);
            if (phase->count % 64 == 63 && deadline_passed(deadline))
                return false;
        }
        free(phase->blocks);
        solver->retired.count--;
    }
    return true;
}

/* Judges by a few cells. */
static Workload survey(const Problem *problem) {
    Workload workload = {.living = model_living_count(problem->model)};
    Parts parts = {0};
    for (int i = 0; i < CELLS_SAMPLED; i++) {
        Cell cell = {0, (int)((int64_t)workload.living * i / CELLS_SAMPLED)};
        problem_parts(problem, cell, &parts);
        ARRAY_EACH (part, parts)
            workload.entries += (part->row ? part->row->length : 1) / (double)CELLS_SAMPLED;
    }
    ARRAY_FREE(parts);
    return workload;
}

static void plan_blocks(Solver *solver) {
    Workload workload = survey(&solver->problem);
    const Kernel *kernel = kernel_for(&solver->problem, workload);
    solver->kernel = kernel;
    if (kernel->block_cells)
        solver->block_cells = kernel->block_cells(workload);
    else
        solver->block_cells = (int)CLAMP(BLOCK_ENTRIES / workload.entries, 1, BLOCK_CELLS);
    solver->block_count = (workload.living + solver->block_cells - 1) / solver->block_cells;
    /* A step can cost ten times what the last did, so the clock alone cannot size a batch. */
    double block_entries = fmax(workload.entries, 1) * solver->block_cells;
    solver->most_batch = threads_count() * (int)fmax(1, BATCH_ENTRIES_A_THREAD / block_entries);
    double cost = workload.entries * workload.living * (kernel->is_light ? 1 : 10);
    solver->worth_threads = cost >= LEAST_THREADED_ENTRIES;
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
    risks_reset(&solver->risks, &solver->problem);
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
    solver->next_block = 0;
    risks_reset(backed_risks(solver), problem);
    restart_replay(solver);
    if (same_rows)
        return;
    retire_phases(solver, solver->phases.count);
    while ((int)solver->phases.count < solver->risks.horizon)
        ARRAY_PUSH(solver->phases, (Phase){0});
    plan_blocks(solver);
}

void solver_revise(Solver *solver, const Problem *problem, int last_step) {
    if (!keeps_bound(solver, problem)) {
        solver_start(solver, problem, false);
        return;
    }
    Risks *risks = backed_risks(solver);
    assert(risks->values && keeps_rows(solver, problem));
    last_step = MIN(last_step, risks->horizon - 1);
    drop_unbounded(solver);
    solver->problem = *problem;
    restart_replay(solver);
    retire_phases(solver, (size_t)last_step + 1);
    if (risks->solved_from <= last_step + 1) {
        risks->solved_from = last_step + 1;
        solver->next_block = 0;
    }
}

/* One backup of every living state, from one column of values to another. Whatever carries it out
   knows nothing of the horizon, or of where the columns are kept. */
typedef struct {
    Solver *solver;
    Phase *phase;
    int step; /* whose rows are used */
    NextColumn next;
    double *values;
    bool *no_data;
} ColumnWork;

static void run_block(void *context, int number, int thread) {
    const ColumnWork *work = context;
    Solver *solver = work->solver;
    BlockScratch *scratch = &solver->scratch.items[thread];
    Block *block = &work->phase->blocks[number];
    int first = number * solver->block_cells;
    if (!block->kernel) {
        int left = model_living_count(solver->problem.model) - first;
        block_build(block, &solver->problem, solver->kernel, (Cell){work->step, first},
                    MIN(solver->block_cells, left), scratch);
    }
    memcpy(work->no_data + first, block->no_data, (size_t)block->cells);
    double worst = block_back_up(block, &work->next, work->values + first, scratch);
    scratch->worst = MAX(scratch->worst, worst);
}

static void run_blocks(ColumnWork *work, int end) {
    Solver *solver = work->solver;
    int first = solver->next_block;
    assert(first < end && end <= work->phase->count);
    while ((int)solver->scratch.count < threads_count())
        ARRAY_PUSH(solver->scratch, (BlockScratch){0});
    if (solver->worth_threads)
        threads_run(run_block, work, first, end, solver->kernel->is_light);
    else
        for (int number = first; number < end; number++)
            run_block(work, number, 0);
    solver->worst = first ? solver->worst : 0;
    ARRAY_EACH (scratch, solver->scratch) {
        solver->worst = MAX(solver->worst, scratch->worst);
        scratch->worst = 0;
    }
    solver->next_block = end;
}

/* If the last step changed nothing and the rows are the same, neither will this one. */
static bool copy_if_settled(Solver *solver, int step, int phase_start) {
    Risks *risks = backed_risks(solver);
    size_t bytes = (size_t)risks->living * sizeof(double);
    if (solver->next_block || step + 1 == risks->horizon ||
        problem_phase_start(&solver->problem, step + 1) != phase_start ||
        memcmp(risks_column(risks, step + 1), risks_column(risks, step + 2), bytes) != 0)
        return false;
    memcpy(risks_column(risks, step), risks_column(risks, step + 1), bytes);
    memcpy(risks_no_data(risks, step), risks_no_data(risks, step + 1), (size_t)risks->living);
    solver->worst = risks->worst[step + 1];
    return true;
}

/* A phase is kept for the next δ only while there is room. */
static void leave_phase(Solver *solver, Phase *phase) {
    if (phase->bytes || !phase->blocks)
        return;
    size_t bytes = 0;
    for (int i = 0; i < phase->count; i++)
        bytes += block_bytes(&phase->blocks[i]);
    if (solver->kept_bytes && solver->kept_bytes + bytes > KEPT_BYTES) {
        ARRAY_PUSH(solver->retired, *phase);
        *phase = (Phase){0};
    } else {
        phase->bytes = bytes;
        solver->kept_bytes += bytes;
    }
}

/* The kernels only maximise, so the best case gives them 1 − risk. */
static void mirror_column(Solver *solver, NextColumn *next) {
    size_t slots = (size_t)problem_slot_count(&solver->problem);
    ARRAY_RESERVE(solver->mirrored, slots);
    for (size_t slot = 0; !solver->next_block && slot < slots; slot++)
        solver->mirrored.items[slot] = 1 - next->values[slot];
    next->risks = next->values;
    next->values = solver->mirrored.items;
}

/* True once the column is complete. */
static bool run_batch(ColumnWork *work, bool timed) {
    Solver *solver = work->solver;
    Phase *phase = work->phase;
    if (solver->problem.settings.best_case)
        mirror_column(solver, &work->next);
    assert(work->next.values[problem_worst_slot(&solver->problem)] == 1);
    if (!phase->blocks) {
        *phase = (Phase){NEW(Block, solver->block_count), solver->block_count, 0};
        solver->batch = threads_count(); /* building is slower than stepping */
    }
    if (solver->kernel->needs_ranking && !solver->next_block)
        ranking_update(&solver->ranking, work->next.values,
                       (size_t)problem_slot_count(&solver->problem));
    int left = solver->block_count - solver->next_block,
        size = timed ? MIN(solver->batch, left) : left;
    double began = timed ? clock_now() : 0;
    run_blocks(work, solver->next_block + size);
    if (timed) {
        double fitting = size * BATCH_SECONDS / fmax(clock_now() - began, 1e-9);
        solver->batch =
            (int)fmax(fmin(fitting, MIN(2 * solver->batch, solver->most_batch)), threads_count());
    }
    return solver->next_block == solver->block_count;
}

static bool run_unbounded(Solver *solver, Deadline deadline) {
    if (!solver->unbounded)
        solver->unbounded = unbounded_new(&solver->problem);
    if (!free_retired(solver, deadline) ||
        !unbounded_run(solver->unbounded, backed_risks(solver), deadline))
        return false;
    drop_unbounded(solver);
    return true;
}

static bool run_backups(Solver *solver, Deadline deadline) {
    Risks *risks = backed_risks(solver);
    if (solver->problem.settings.unbounded && risks->solved_from > 0)
        return run_unbounded(solver, deadline);
    while (risks->solved_from > 0) {
        if (!free_retired(solver, deadline))
            return false;
        int step = risks->solved_from - 1, start = problem_phase_start(&solver->problem, step);
        Phase *phase = &solver->phases.items[start];
        ColumnWork work = {
            .solver = solver,
            .phase = phase,
            .step = step,
            .next = {&solver->problem, risks_column(risks, step + 1), &solver->ranking, NULL},
            .values = risks_column(risks, step),
            .no_data = risks_no_data(risks, step)};
        if (copy_if_settled(solver, step, start) || run_batch(&work, deadline != NO_DEADLINE)) {
            risks_finish_step(risks, step, solver->worst);
            solver->next_block = 0;
            if (step == start)
                leave_phase(solver, phase);
        }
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
    if (solver->replay && !solver->sharpened)
        replay_prefer(solver->replay, slots, count);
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
    retire_phases(solver, solver->phases.count);
    free_retired(solver, NO_DEADLINE);
    ARRAY_FREE(solver->phases);
    ARRAY_FREE(solver->retired);
    ARRAY_EACH (scratch, solver->scratch)
        block_scratch_free(scratch);
    ARRAY_FREE(solver->scratch);
    ARRAY_FREE(solver->mirrored);
    ranking_free(&solver->ranking);
    risks_free(&solver->risks);
    risks_free(&solver->backed);
    replay_free(solver->replay);
    *solver = (Solver){0};
}
