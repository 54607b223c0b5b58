#include "safemap/solver/block.h"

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

/* Returns how many rows the cell got. An alternative without data has the greatest value. */
static int add_cell(Block *block, const Problem *problem, Cell cell, int at,
                    BlockScratch *scratch) {
    const Kernel *kernel = block->kernel;
    void *memory = scratch->of_kernel;
    Parts *parts = &scratch->parts;
    Pick pick = problem_parts(problem, cell, parts);
    assert(parts->count > 0);
    block->no_data[at] = parts_lack_data(parts, pick);
    block->takes_greatest[at] = pick == PICK_GREATEST;
    if (pick == PICK_NONE) {
        kernel->add(block->rows, problem, parts->items, parts->count, memory);
        return 1;
    }
    if (block->no_data[at]) {
        kernel->add(block->rows, problem, &(Part){NO_ACTION, 1, NULL}, 1, memory);
        return 1;
    }
    int known = 0;
    ARRAY_EACH (part, *parts)
        if (part->row) {
            kernel->add(block->rows, problem, part, 1, memory);
            known++;
        }
    return known;
}

void block_build(Block *block, const Problem *problem, const Kernel *kernel, Cell first, int cells,
                 BlockScratch *scratch) {
    assert(!block->kernel && cells > 0 && cells <= MOST_BLOCK_CELLS);
    int row_counts[MOST_BLOCK_CELLS];
    void *memory = kernel_scratch(scratch, kernel);
    block->kernel = kernel;
    block->rows = memory_new(1, kernel->rows_size);
    block->cells = cells;
    for (int i = 0; i < cells; i++) {
        Cell cell = {first.step, first.slot + i};
        row_counts[i] = add_cell(block, problem, cell, i, scratch);
        block->row_count += row_counts[i];
    }
    if (block->row_count > cells)
        block->row_counts = memory_copy(row_counts, (size_t)cells, sizeof(int));
    if (kernel->finish)
        kernel->finish(block->rows, problem, memory);
}

static void pick_rows(const Block *block, const double *row_values, double *values) {
    for (int cell = 0; cell < block->cells; cell++) {
        double least = 1, greatest = 0;
        for (int i = 0; i < block->row_counts[cell]; i++, row_values++) {
            least = MIN(least, *row_values);
            greatest = MAX(greatest, *row_values);
        }
        values[cell] = block->takes_greatest[cell] ? greatest : least;
    }
}

double block_back_up(Block *block, const NextColumn *next, double *risks, BlockScratch *scratch) {
    void *memory = kernel_scratch(scratch, block->kernel);
    if (block->row_counts) {
        ARRAY_RESERVE(scratch->risks, (size_t)block->row_count);
        block->kernel->back_up(block->rows, next, scratch->risks.items, memory);
        pick_rows(block, scratch->risks.items, risks);
    } else {
        block->kernel->back_up(block->rows, next, risks, memory);
    }
    if (next->problem->settings.best_case)
        for (int cell = 0; cell < block->cells; cell++)
            risks[cell] = 1 - risks[cell];
    double worst = 0;
    for (int cell = 0; cell < block->cells; cell++)
        worst = MAX(worst, risks[cell]);
    return worst;
}

size_t block_bytes(const Block *block) {
    if (!block->kernel)
        return sizeof *block;
    return sizeof *block + block->kernel->rows_size + block->kernel->bytes(block->rows);
}

void block_free(Block *block) {
    if (block->kernel)
        block->kernel->free_rows(block->rows);
    free(block->rows);
    free(block->row_counts);
    *block = (Block){0};
}

void block_scratch_free(BlockScratch *scratch) {
    ARRAY_FREE(scratch->parts);
    ARRAY_FREE(scratch->risks);
    free_kernel_scratch(scratch);
    *scratch = (BlockScratch){0};
}
