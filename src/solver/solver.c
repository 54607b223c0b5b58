#include "safemap/solver/solver.h"

#include "safemap/base/threads.h"

enum {
    BLOCK_ENTRIES = 2048,
    LEAST_THREADED_ENTRIES = 20000,
    BLOCK_CELLS = 64,
    COLUMN_BLOCK_ENTRIES = 32768,
    LEAST_LENGTH_FOR_COLUMNS = 24,
    BATCH_ENTRIES_A_THREAD = 65536,
    CELLS_SAMPLED = 16,
    KEPT_BYTES = 256 << 20
};

static const double BATCH_SECONDS = 0.001;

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

/* Columns are long only in large blocks; as those are few, each thread gets equally many. */
static int cells_for_columns(int living, double entries) {
    double most = CLAMP(COLUMN_BLOCK_ENTRIES / entries, 1, MOST_BLOCK_CELLS);
    return (int)ceil(living / (ceil(living / floor(most) / threads_count()) * threads_count()));
}

/* Sizes the blocks by the length of a few rows. */
static void plan_blocks(Solver *solver) {
    int living = solver->risks.living;
    double entries = 0;
    Parts parts = {0};
    for (int i = 0; i < CELLS_SAMPLED; i++) {
        problem_parts(&solver->problem, (Cell){0, (int)((int64_t)living * i / CELLS_SAMPLED)},
                      &parts);
        ARRAY_EACH (part, parts)
            entries += (part->row ? part->row->length : 1) / (double)CELLS_SAMPLED;
    }
    ARRAY_FREE(parts);
    bool columns = problem_from_logs(&solver->problem) && living + 2 <= MOST_COLUMN_SLOTS &&
                   entries >= LEAST_LENGTH_FOR_COLUMNS;
    solver->form = problem_is_ball(&solver->problem) ? FORM_BALL
                   : columns                         ? FORM_COLUMNS
                                                     : FORM_RANKED;
    solver->block_cells = solver->form == FORM_COLUMNS
                              ? cells_for_columns(living, entries)
                              : (int)CLAMP(BLOCK_ENTRIES / entries, 1, BLOCK_CELLS);
    solver->block_count = (living + solver->block_cells - 1) / solver->block_cells;
    /* A step can cost ten times what the last did, so the clock alone cannot size a batch. */
    solver->most_batch =
        threads_count() *
        (int)fmax(1, BATCH_ENTRIES_A_THREAD / (fmax(entries, 1) * solver->block_cells));
    solver->worth_threads =
        entries * living * (problem_is_ball(&solver->problem) ? 1 : 10) >= LEAST_THREADED_ENTRIES;
}

void solver_start(Solver *solver, const Problem *problem, bool same_rows) {
    same_rows = same_rows && solver->risks.values;
    solver->problem = *problem;
    solver->next_block = 0;
    risks_reset(&solver->risks, problem);
    if (same_rows)
        return;
    retire_phases(solver, solver->phases.count);
    while ((int)solver->phases.count < solver->risks.horizon)
        ARRAY_PUSH(solver->phases, (Phase){0});
    plan_blocks(solver);
}

void solver_revise(Solver *solver, const Problem *problem, int last_step) {
    Risks *risks = &solver->risks;
    last_step = MIN(last_step, risks->horizon - 1);
    solver->problem = *problem;
    retire_phases(solver, (size_t)last_step + 1);
    if (risks->solved_from <= last_step + 1) {
        risks->solved_from = last_step + 1;
        solver->next_block = 0;
    }
}

typedef struct {
    Solver *solver;
    Block *blocks;
    int step;
} StepWork;

static void run_block(void *context, int number, int thread) {
    const StepWork *work = context;
    Solver *solver = work->solver;
    const Risks *risks = &solver->risks;
    BlockScratch *scratch = &solver->scratch.items[thread];
    Block *block = &work->blocks[number];
    Cell first = {work->step, number * solver->block_cells};
    if (!block->cells)
        block_build(block, &solver->problem, solver->form, first,
                    MIN(solver->block_cells, risks->living - first.slot), scratch);
    memcpy(risks_no_data(risks, first.step) + first.slot, block->no_data, (size_t)block->cells);
    double worst = block_step(block, risks_column(risks, first.step + 1), &solver->ranking,
                              solver->problem.settings.delta,
                              risks_column(risks, first.step) + first.slot, scratch);
    scratch->worst = MAX(scratch->worst, worst);
}

static void run_blocks(Solver *solver, Block *blocks, int step, int end) {
    StepWork work = {solver, blocks, step};
    int first = solver->next_block;
    while ((int)solver->scratch.count < threads_count())
        ARRAY_PUSH(solver->scratch, (BlockScratch){0});
    if (solver->worth_threads)
        threads_run(run_block, &work, first, end, problem_is_ball(&solver->problem));
    for (int number = first; !solver->worth_threads && number < end; number++)
        run_block(&work, number, 0);
    solver->worst = first ? solver->worst : 0;
    ARRAY_EACH (scratch, solver->scratch) {
        solver->worst = MAX(solver->worst, scratch->worst);
        scratch->worst = 0;
    }
    solver->next_block = end;
}

/* If the last step changed nothing and the rows are the same, neither will this one. */
static bool copy_if_settled(Solver *solver, int step, int phase_start) {
    Risks *risks = &solver->risks;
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
        solver->kept_bytes += phase->bytes = bytes;
    }
}

static bool run_batch(Solver *solver, Phase *phase, int step, bool timed) {
    if (!phase->blocks) {
        *phase = (Phase){NEW(Block, solver->block_count), solver->block_count, 0};
        solver->batch = threads_count(); /* building is slower than stepping */
    }
    if (solver->form == FORM_COLUMNS && !solver->next_block)
        ranking_update(&solver->ranking, risks_column(&solver->risks, step + 1),
                       (size_t)solver->risks.living + 2);
    int left = solver->block_count - solver->next_block,
        size = timed ? MIN(solver->batch, left) : left;
    double began = timed ? clock_now() : 0;
    run_blocks(solver, phase->blocks, step, solver->next_block + size);
    if (timed) {
        double fitting = size * BATCH_SECONDS / fmax(clock_now() - began, 1e-9);
        solver->batch =
            (int)fmax(fmin(fitting, MIN(2 * solver->batch, solver->most_batch)), threads_count());
    }
    return solver->next_block == solver->block_count;
}

bool solver_run(Solver *solver, Deadline deadline) {
    Risks *risks = &solver->risks;
    while (risks->solved_from > 0) {
        if (!free_retired(solver, deadline))
            return false;
        int step = risks->solved_from - 1, start = problem_phase_start(&solver->problem, step);
        Phase *phase = &solver->phases.items[start];
        if (copy_if_settled(solver, step, start) ||
            run_batch(solver, phase, step, deadline != NO_DEADLINE)) {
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

void solver_free(Solver *solver) {
    retire_phases(solver, solver->phases.count);
    free_retired(solver, NO_DEADLINE);
    ARRAY_FREE(solver->phases);
    ARRAY_FREE(solver->retired);
    ARRAY_EACH (scratch, solver->scratch)
        block_scratch_free(scratch);
    ARRAY_FREE(solver->scratch);
    ranking_free(&solver->ranking);
    risks_free(&solver->risks);
    *solver = (Solver){0};
}
