#include "safemap/solver/stepper.h"

#include "safemap/base/threads.h"

#include <assert.h>

enum {
    BLOCK_ENTRIES = 2048,
    LEAST_THREADED_ENTRIES = 20000,
    BLOCK_CELLS = 64,
    BATCH_ENTRIES_A_THREAD = 65536,
    CELLS_SAMPLED = 16,
    MOST_BLOCKS_A_TASK = 32,
    TASKS_A_THREAD = 16,
    MOST_CACHED_BLOCKS = 256,
    MIRRORED_AT_ONCE = 32768
};

static const double BATCH_SECONDS = 0.001;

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

void stepper_plan(Stepper *stepper, const Problem *problem) {
    Workload workload = survey(problem);
    const Kernel *kernel = kernel_for(problem, workload);
    stepper->kernel = kernel;
    if (kernel->block_cells)
        stepper->block_cells = kernel->block_cells(workload);
    else
        stepper->block_cells = (int)CLAMP(BLOCK_ENTRIES / workload.entries, 1, BLOCK_CELLS);
    stepper->block_count = (workload.living + stepper->block_cells - 1) / stepper->block_cells;
    /* A step can cost ten times what the last did, so the clock alone cannot size a batch. */
    double block_entries = fmax(workload.entries, 1) * stepper->block_cells;
    stepper->most_batch = threads_count() * (int)fmax(1, BATCH_ENTRIES_A_THREAD / block_entries);
    double cost = workload.entries * workload.living * (kernel->is_light ? 1 : 10);
    stepper->worth_threads = cost >= LEAST_THREADED_ENTRIES;
    ARRAY_RESERVE(stepper->last.by_block, (size_t)stepper->block_count);
    ARRAY_RESERVE(stepper->changes.by_block, (size_t)stepper->block_count);
}

void stepper_restart(Stepper *stepper) {
    stepper->next_block = 0;
    stepper->mirrored.count = 0;
    stepper->continues = false;
    stepper->batch = threads_count(); /* building is slower than stepping */
}

typedef struct {
    Stepper *stepper;
    const ColumnWork *work;
    BlockPlan plan;
    NextColumn next;
    int first, end, blocks_a_task;
} Batch;

/* A backup depends on nothing but its successors' values, so where those are as they were a step
   later, the risks are too, to the last bit. A block that has just changed is seldom worth asking.
 */
static bool may_skip(const Stepper *stepper, const Block *block, int number) {
    if (!stepper->continues || stepper->last.by_block.items[number])
        return false;
    return !sources_changed(&block->sources, &stepper->last);
}

static void run_block(const Batch *batch, int number, int thread) {
    Stepper *stepper = batch->stepper;
    BlockScratch *scratch = &stepper->scratch.items[thread];
    Block *block = &batch->work->phase->blocks[number];
    int first = number * stepper->block_cells;
    double *risks = batch->work->risks + first;
    const double *later = batch->work->later + first;
    CellSet changed = 0;
    if (!block->kernel)
        block_build(block, &batch->plan, number, scratch);
    if (may_skip(stepper, block, number)) {
        memcpy(risks, later, (size_t)block->cells * sizeof(double));
    } else {
        block_back_up(block, &batch->next, risks, scratch);
        changed = cells_changed(risks, later, block->cells);
    }
    memcpy(batch->work->no_data + first, block->no_data, (size_t)block->cells);
    stepper->changes.by_block.items[number] = changed;
    scratch->changed = scratch->changed || changed;
    scratch->worst = MAX(scratch->worst, block->worst);
}

static void run_task(void *context, int task, int thread) {
    const Batch *batch = context;
    int first = batch->first + task * batch->blocks_a_task;
    for (int number = first; number < MIN(first + batch->blocks_a_task, batch->end); number++)
        run_block(batch, number, thread);
}

/* Each thread keeps to its own blocks if those stay in its cache. Otherwise whichever is free takes
   the next few, as some stretches are skipped and others not. */
static void share_out(Batch *batch) {
    const Stepper *stepper = batch->stepper;
    int blocks = batch->end - batch->first;
    if (!stepper->worth_threads) {
        for (int number = batch->first; number < batch->end; number++)
            run_block(batch, number, 0);
        return;
    }
    batch->blocks_a_task =
        CLAMP(blocks / (TASKS_A_THREAD * threads_count()), 1, MOST_BLOCKS_A_TASK);
    threads_run(run_task, batch, 0, (blocks + batch->blocks_a_task - 1) / batch->blocks_a_task,
                stepper->kernel->is_light && stepper->block_count <= MOST_CACHED_BLOCKS);
}

static NextColumn next_column(const Stepper *stepper, const ColumnWork *work) {
    if (work->problem->settings.best_case)
        return (NextColumn){work->problem, stepper->mirrored.items, &stepper->ranking, work->later};
    return (NextColumn){work->problem, work->later, &stepper->ranking, NULL};
}

static void run_blocks(Stepper *stepper, const ColumnWork *work, int end) {
    BlockPlan plan = {work->problem, stepper->kernel, work->steps.last, stepper->block_cells,
                      .lists_sources = work->steps.first < work->steps.last};
    Batch batch = {stepper, work, plan, next_column(stepper, work), stepper->next_block, end, 1};
    assert(batch.next.values[problem_worst_slot(work->problem)] == 1);
    assert(stepper->next_block < end && end <= work->phase->count);
    while ((int)stepper->scratch.count < threads_count())
        ARRAY_PUSH(stepper->scratch, (BlockScratch){0});
    share_out(&batch);
    ARRAY_EACH (scratch, stepper->scratch) {
        stepper->worst = MAX(stepper->worst, scratch->worst);
        stepper->changes.any = stepper->changes.any || scratch->changed;
        scratch->worst = 0;
        scratch->changed = false;
    }
    stepper->next_block = end;
}

/* The kernels only maximise, so the best case gives them 1 − risk. True once all are there. */
static bool mirror(Doubles *mirrored, const ColumnWork *work, bool timed) {
    size_t slots = (size_t)problem_slot_count(work->problem),
           end = timed ? MIN(slots, mirrored->count + MIRRORED_AT_ONCE) : slots;
    ARRAY_RESERVE(*mirrored, slots);
    for (size_t slot = mirrored->count; slot < end; slot++)
        mirrored->items[slot] = 1 - work->later[slot];
    mirrored->count = end;
    return end == slots;
}

static void begin_column(Stepper *stepper, const ColumnWork *work) {
    stepper->worst = 0;
    stepper->changes.any = false;
    if (!work->phase->blocks)
        *work->phase = (Phase){NEW(Block, stepper->block_count), stepper->block_count, 0};
    if (stepper->kernel->needs_ranking)
        ranking_update(&stepper->ranking, next_column(stepper, work).values,
                       (size_t)problem_slot_count(work->problem));
}

static void end_column(Stepper *stepper) {
    Changes spare = stepper->last;
    stepper->last = stepper->changes;
    stepper->changes = spare;
    stepper->continues = true;
    stepper->mirrored.count = 0;
    stepper->next_block = 0;
}

static void run_timed(Stepper *stepper, const ColumnWork *work) {
    int size = MIN(stepper->batch, stepper->block_count - stepper->next_block);
    double began = clock_now();
    run_blocks(stepper, work, stepper->next_block + size);
    double fitting = size * BATCH_SECONDS / fmax(clock_now() - began, 1e-9);
    stepper->batch =
        (int)fmax(fmin(fitting, MIN(2 * stepper->batch, stepper->most_batch)), threads_count());
}

bool stepper_run(Stepper *stepper, const ColumnWork *work, bool timed) {
    if (work->problem->settings.best_case && !mirror(&stepper->mirrored, work, timed))
        return false;
    if (!stepper->next_block)
        begin_column(stepper, work);
    if (timed)
        run_timed(stepper, work);
    else
        run_blocks(stepper, work, stepper->block_count);
    if (stepper->next_block < stepper->block_count)
        return false;
    end_column(stepper);
    return true;
}

void stepper_free(Stepper *stepper) {
    ARRAY_EACH (scratch, stepper->scratch)
        block_scratch_free(scratch);
    ARRAY_FREE(stepper->scratch);
    ARRAY_FREE(stepper->mirrored);
    ARRAY_FREE(stepper->last.by_block);
    ARRAY_FREE(stepper->changes.by_block);
    ranking_free(&stepper->ranking);
    *stepper = (Stepper){0};
}
