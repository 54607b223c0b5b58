#include "safemap/solver/block.h"

#include "safemap/solver/risks.h"

#include <assert.h>

static void free_kernel_scratch(BlockScratch *scratch) {
    if (scratch->kernel)
        scratch->kernel->free_scratch(scratch->of_kernel);
    free(scratch->of_kernel);
}

static void *kernel_scratch(BlockScratch *scratch, const Kernel *kernel) {
    if (scratch->kernel != kernel) {
        free_kernel_scratch(scratch);
        scratch->kernel = kernel;
        scratch->of_kernel = memory_new(1, kernel->scratch_size + CACHE_LINE);
    }
    return scratch->of_kernel;
}

typedef struct {
    Block *block;
    const BlockPlan *plan;
    void *of_kernel;
    int cell; /* that is being added */
} Builder;

static bool is_sure(const Problem *problem, const Part *parts, size_t count) {
    return count == 1 && parts->row && parts->row->length == 1 && parts->row->total == 1 &&
           parts->weight == 1 && !sampling_adds_margin(&problem->sampling);
}

static void add_row(const Builder *builder, const Part *parts, size_t count) {
    Block *block = builder->block;
    const Problem *problem = builder->plan->problem;
    for (size_t i = 0; i < count; i++)
        if (parts[i].row)
            sources_add(&block->sources, problem, parts[i].row, builder->plan->cells);
    if (is_sure(problem, parts, count)) {
        int slot = problem->model->slots[row_entry(problem->rows, parts->row, 0).target];
        ARRAY_PUSH(block->sure, (SureRow){slot, builder->cell});
        return;
    }
    block->kernel->add(block->rows, problem, parts, count, builder->of_kernel);
    ARRAY_PUSH(block->owners, builder->cell);
    block->row_count++;
}

/* An alternative without data has the greatest value. */
static void add_cell(const Builder *builder, const Parts *parts, Pick pick) {
    assert(parts->count > 0);
    bool no_data = builder->block->no_data[builder->cell] = parts_lack_data(parts, pick);
    builder->block->takes_greatest[builder->cell] = pick == PICK_GREATEST;
    if (pick == PICK_NONE)
        add_row(builder, parts->items, parts->count);
    else if (no_data)
        add_row(builder, &(Part){NO_ACTION, 1, NULL}, 1);
    else
        ARRAY_EACH (part, *parts)
            if (part->row)
                add_row(builder, part, 1);
}

void block_build(Block *block, const BlockPlan *plan, int number, BlockScratch *scratch) {
    const Problem *problem = plan->problem;
    int first = number * plan->cells;
    assert(!block->kernel && plan->cells <= MOST_BLOCK_CELLS);
    block->kernel = plan->kernel;
    block->rows = memory_new(1, plan->kernel->rows_size);
    block->cells = MIN(plan->cells, model_living_count(problem->model) - first);
    block->sources.anywhere = !plan->lists_sources;
    Builder builder = {block, plan, kernel_scratch(scratch, plan->kernel), 0};
    for (; builder.cell < block->cells; builder.cell++) {
        Cell cell = {plan->step, first + builder.cell};
        add_cell(&builder, &scratch->parts, problem_parts(problem, cell, &scratch->parts));
    }
    if (block->row_count == block->cells && !block->sure.count)
        ARRAY_FREE(block->owners);
    if (plan->kernel->finish)
        plan->kernel->finish(block->rows, problem, builder.of_kernel);
}

/* Goes by row and not by cell, as loops of uneven length would be mispredicted. The greatest of
   some values is found as the least of their negatives. */
static void pick_rows(const Block *block, const NextColumn *next, const double *results,
                      double *restrict values) {
    double delta = MIN(next->problem->settings.delta, 1), signs[MOST_BLOCK_CELLS];
    for (int cell = 0; cell < block->cells; cell++) {
        signs[cell] = 1 - 2 * block->takes_greatest[cell];
        values[cell] = 1;
    }
    for (int row = 0; row < block->row_count; row++) {
        int cell = block->owners.items[row];
        values[cell] = MIN(values[cell], signs[cell] * results[row]);
    }
    ARRAY_EACH (row, block->sure) {
        double value = next->values[row->slot];
        values[row->cell] =
            MIN(values[row->cell], signs[row->cell] * ((1 - value) * delta + value));
    }
    for (int cell = 0; cell < block->cells; cell++)
        values[cell] *= signs[cell];
}

void block_back_up(Block *block, const NextColumn *next, double *risks, BlockScratch *scratch) {
    bool direct = !block->owners.count && !block->sure.count;
    ARRAY_RESERVE(scratch->risks, (size_t)block->row_count);
    if (block->row_count)
        block->kernel->back_up(block->rows, next, direct ? risks : scratch->risks.items,
                               kernel_scratch(scratch, block->kernel));
    if (!direct)
        pick_rows(block, next, scratch->risks.items, risks);
    int cells = block->cells;
    if (next->problem->settings.best_case)
        for (int cell = 0; cell < cells; cell++)
            risks[cell] = 1 - risks[cell];
    block->worst = greatest_risk(risks, cells);
}

size_t block_bytes(const Block *block) {
    if (!block->kernel)
        return sizeof *block;
    return sizeof *block + ARRAY_BYTES(block->owners) + ARRAY_BYTES(block->sure) +
           ARRAY_BYTES(block->sources.list) + block->kernel->rows_size +
           block->kernel->bytes(block->rows);
}

void block_free(Block *block) {
    if (!block->kernel)
        return;
    block->kernel->free_rows(block->rows);
    free(block->rows);
    ARRAY_FREE(block->owners);
    ARRAY_FREE(block->sure);
    ARRAY_FREE(block->sources.list);
    block->kernel = NULL;
}

void block_scratch_free(BlockScratch *scratch) {
    ARRAY_FREE(scratch->parts);
    ARRAY_FREE(scratch->risks);
    free_kernel_scratch(scratch);
    *scratch = (BlockScratch){0};
}
