#include "safemap/solver/excerpt.h"

/* A breadth-first search. */
typedef struct {
    const Problem *problem;
    Ints *slots;
    bool *reached;
    Parts parts;
} Search;

static void reach(Search *search, int slot) {
    if (!search->reached[slot])
        ARRAY_PUSH(*search->slots, slot);
    search->reached[slot] = true;
}

/* A run may come back to the state, so its rows at all later steps count too. */
static void reach_successors(Search *search, Cell cell) {
    const Problem *problem = search->problem;
    for (;; cell.step++) {
        problem_parts(problem, cell, &search->parts);
        ARRAY_EACH (part, search->parts)
            for (int i = 0; part->row && i < part->row->length; i++)
                reach(search, problem->model->slots[row_entry(problem->rows, part->row, i).target]);
        cell.step = problem_period_end(problem, cell);
        if (cell.step >= problem->settings.horizon - 1)
            return;
    }
}

bool excerpt_plan(Excerpt *excerpt, const Problem *problem) {
    const Model *model = problem->model;
    int living = model_living_count(model), horizon = problem->settings.horizon;
    size_t most = (size_t)horizon * (size_t)living / 2, values = 0;
    Search search = {problem, &excerpt->slots, NEW(bool, living + 2), {0}};
    reach(&search, living);
    reach(&search, living + 1);
    size_t passed = excerpt->slots.count;
    ARRAY_EACH (entry, model->start)
        reach(&search, model->slots[entry->target]);
    bool small = true;
    for (int step = 0; small && step <= horizon; step++) {
        size_t reached = excerpt->slots.count;
        ARRAY_PUSH(excerpt->starts, values);
        values += reached;
        small = values + reached * (size_t)(horizon - step) <= most;
        for (; small && step < horizon && passed < reached; passed++)
            reach_successors(&search, (Cell){step, excerpt->slots.items[passed]});
    }
    ARRAY_PUSH(excerpt->starts, values);
    free(search.reached);
    ARRAY_FREE(search.parts);
    if (small)
        excerpt->values = NEW(double, values);
    else
        excerpt_free(excerpt);
    return small;
}

void excerpt_record(Excerpt *excerpt, int step, const double *column) {
    const int *slot = excerpt->slots.items;
    for (size_t at = excerpt->starts.items[step]; at < excerpt->starts.items[step + 1]; at++)
        excerpt->values[at] = column[*slot++];
}

void excerpt_restore(const Excerpt *excerpt, int step, double *column) {
    const int *slot = excerpt->slots.items;
    for (size_t at = excerpt->starts.items[step]; at < excerpt->starts.items[step + 1]; at++)
        column[*slot++] = excerpt->values[at];
}

void excerpt_free(Excerpt *excerpt) {
    ARRAY_FREE(excerpt->slots);
    ARRAY_FREE(excerpt->starts);
    free(excerpt->values);
    excerpt->values = NULL;
}
