#include "safemap/solver/block.h"

static void add_row(Block *block, const Problem *problem, const Part *parts, size_t count,
                    BlockScratch *scratch) {
    if (block->form == FORM_COLUMNS)
        column_rows_add(&block->columns, problem, parts, count, &scratch->columns);
    else if (block->form == FORM_BALL)
        ball_rows_add(&block->ball, problem, parts, count, scratch->positions.items);
    else
        ranked_rows_add(&block->ranked, problem, parts, count);
}

/* Returns how many rows the cell got. An alternative without data is never the safest. */
static int add_cell(Block *block, const Problem *problem, Cell cell, bool *no_data,
                    BlockScratch *scratch) {
    Parts *parts = &scratch->parts;
    bool alternatives = problem_parts(problem, cell, parts);
    int known = 0;
    *no_data = parts_lack_data(parts, alternatives);
    for (size_t i = 0; alternatives && i < parts->count; i++)
        if (parts->items[i].row) {
            add_row(block, problem, &parts->items[i], 1, scratch);
            known++;
        }
    if (known)
        return known;
    add_row(block, problem, parts->items, alternatives ? 1 : parts->count, scratch);
    return 1;
}

/* Blocks made one after another then lie one after another in memory. */
#define TRIM(array)                                                                                \
    ((array).items =                                                                               \
         memory_resize((array).items, (array).capacity = (array).count, sizeof *(array).items))

void block_build(Block *block, const Problem *problem, RowForm form, Cell first, int cells,
                 BlockScratch *scratch) {
    while ((int)scratch->positions.count < model_living_count(problem->model) + 2)
        ARRAY_PUSH(scratch->positions, 0);
    int row_counts[MOST_BLOCK_CELLS];
    block->form = form;
    block->cells = cells;
    for (int i = 0; i < cells; i++)
        block->rows += row_counts[i] = add_cell(block, problem, (Cell){first.step, first.slot + i},
                                                &block->no_data[i], scratch);
    if (block->rows > cells)
        block->row_counts = memory_copy(row_counts, (size_t)cells, sizeof(int));
    if (form == FORM_COLUMNS)
        column_rows_arrange(&block->columns, problem, &scratch->columns);
    if (form == FORM_BALL) {
        TRIM(block->ball.slots);
        TRIM(block->ball.masses);
    }
}

double block_step(Block *block, const double *next, const Ranking *ranking, double delta,
                  double *risks, BlockScratch *scratch) {
    double *row_risks = risks, worst = 0;
    if (block->row_counts) {
        ARRAY_RESERVE(scratch->risks, (size_t)block->rows);
        row_risks = scratch->risks.items;
    }
    if (block->form == FORM_COLUMNS)
        column_rows_step(&block->columns, ranking, delta, row_risks, &scratch->columns);
    else if (block->form == FORM_BALL)
        ball_rows_step(&block->ball, next, delta, row_risks);
    else
        ranked_rows_step(&block->ranked, next, delta, row_risks, &scratch->ranked);
    for (int cell = 0; block->row_counts && cell < block->cells; cell++) {
        risks[cell] = 1;
        for (int i = 0; i < block->row_counts[cell]; i++, row_risks++)
            risks[cell] = MIN(risks[cell], *row_risks);
    }
    for (int cell = 0; cell < block->cells; cell++)
        worst = MAX(worst, risks[cell]);
    return worst;
}

size_t block_bytes(const Block *block) {
    return sizeof *block + block->ball.rows.capacity * sizeof(BallRow) +
           block->ball.slots.capacity * (sizeof(int) + sizeof(double)) +
           block->ranked.parts.capacity * sizeof(RankedPart) +
           block->ranked.entries.capacity * (sizeof(RankedEntry) + sizeof(uint32_t)) +
           block->columns.parts.capacity * sizeof(ColumnPart) +
           block->columns.entries.capacity * sizeof(ColumnEntry) +
           block->columns.starts.capacity * sizeof(uint32_t);
}

void block_free(Block *block) {
    ball_rows_free(&block->ball);
    ranked_rows_free(&block->ranked);
    column_rows_free(&block->columns);
    free(block->row_counts);
    *block = (Block){0};
}

void block_scratch_free(BlockScratch *scratch) {
    ARRAY_FREE(scratch->parts);
    ARRAY_FREE(scratch->positions);
    ARRAY_FREE(scratch->risks);
    ranked_scratch_free(&scratch->ranked);
    column_scratch_free(&scratch->columns);
}
