#include "safemap/solver/sources.h"

enum { MOST_SOURCES = 64, SET_BITS = 64 };

static CellSet bit_of(int cell) {
    return (CellSet)1 << (unsigned)cell % SET_BITS;
}

/* The latest blocks are the likeliest to come again. */
static void add_cell(Sources *sources, int block, int cell) {
    for (size_t i = sources->list.count; i-- > 0;)
        if (sources->list.items[i].block == block) {
            sources->list.items[i].cells |= bit_of(cell);
            return;
        }
    ARRAY_PUSH(sources->list, (CellGroup){block, bit_of(cell)});
    if (sources->list.count > MOST_SOURCES) {
        ARRAY_FREE(sources->list);
        sources->anywhere = true;
    }
}

void sources_add(Sources *sources, const Problem *problem, const SparseRow *row, int block_cells) {
    for (int i = 0; !sources->anywhere && i < row->length; i++) {
        int slot = problem->model->slots[row_entry(problem->rows, row, i).target];
        if (slot < model_living_count(problem->model))
            add_cell(sources, slot / block_cells, slot % block_cells);
    }
}

bool sources_changed(const Sources *sources, const Changes *changes) {
    if (sources->anywhere || !changes->any)
        return changes->any;
    ARRAY_EACH (source, sources->list)
        if (source->cells & changes->by_block.items[source->block])
            return true;
    return false;
}

CellSet cells_changed(const double *risks, const double *later, int cells) {
    CellSet changed = 0;
    for (int cell = 0; cell < cells; cell++)
        changed |= (CellSet)(risks[cell] != later[cell]) << (unsigned)cell % SET_BITS;
    return changed;
}
