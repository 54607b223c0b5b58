#include "safemap/analysis/flow.h"

#include "safemap/solver/start.h"

#include <assert.h>

/* Without a horizon the one step is repeated, until either is reached. */
static const double NEGLIGIBLE_MASS = 1e-15, MOST_WORK = 4e6;

static void fill(Doubles *values, size_t count, double value) {
    ARRAY_RESERVE(*values, count);
    for (values->count = 0; values->count < count; values->count++)
        values->items[values->count] = value;
}

/* Takes what has reached the terminal slots out of the living mass. */
static void absorb(Flow *flow) {
    flow->ends.unsafe += flow->now.items[flow->risks->living];
    flow->ends.goal += flow->now.items[flow->risks->living + 1];
}

void flow_start(Flow *flow, const Problem *problem, const Risks *risks, const Cell *origin,
                bool worst_case) {
    assert(!origin || risks_has(risks, *origin));
    flow->problem = problem;
    flow->risks = risks;
    flow->worst_case = worst_case;
    flow->done = false;
    flow->work = 0;
    flow->ends = (Ends){0};
    flow->cell = (Cell){origin ? origin->step : 0, -1};
    fill(&flow->now, (size_t)risks->living + 2, 0);
    fill(&flow->next, (size_t)risks->living + 2, 0);
    const Model *model = problem->model;
    if (origin)
        flow->now.items[origin->slot] = 1;
    else if (model->start_is_open && model->start.count)
        flow->now.items[risks_worst_start(risks, model)] = 1;
    else
        ARRAY_EACH (entry, model->start)
            flow->now.items[model->slots[entry->target]] += entry->low;
    absorb(flow);
}

static void pass_cell(Flow *flow) {
    const int *slots = flow->problem->model->slots;
    if (flow->worst_case) {
        backup_run(&flow->backup, flow->problem, flow->risks, flow->cell);
        ARRAY_EACH (successor, flow->backup.successors)
            flow->next.items[successor_slot(flow->problem->model, successor)] +=
                flow->mass * successor->worst;
        return;
    }
    backup_choose(&flow->backup, flow->problem, flow->risks, flow->cell);
    ARRAY_EACH (part, flow->backup.parts) {
        if (!part->row) {
            flow->ends.unknown += flow->mass * part->weight;
            continue;
        }
        row_central_law(flow->problem->rows, part->row, &flow->law);
        ARRAY_EACH (entry, flow->law)
            flow->next.items[slots[entry->target]] += flow->mass * part->weight * entry->low;
    }
}

static void turn_step(Flow *flow) {
    Doubles emptied = flow->now;
    flow->now = flow->next;
    flow->next = emptied;
    fill(&flow->next, flow->now.count, 0);
    absorb(flow);
    bool unbounded = flow->problem->settings.unbounded;
    flow->cell = (Cell){unbounded ? 0 : flow->cell.step + 1, -1};
    if (!unbounded && flow->cell.step < flow->risks->horizon)
        return;
    double living = 0;
    for (int slot = 0; slot < flow->risks->living; slot++)
        living += flow->now.items[slot];
    flow->work += flow->risks->living;
    flow->done = !unbounded || living < NEGLIGIBLE_MASS || flow->work > MOST_WORK;
    if (flow->done)
        flow->ends.living = unbounded && living < NEGLIGIBLE_MASS ? 0 : living;
}

bool flow_advance(Flow *flow, Deadline deadline) {
    enum { CELLS_BETWEEN_LOOKS = 8 };
    while (!flow->done) {
        if (++flow->passed % CELLS_BETWEEN_LOOKS == 0 && deadline_passed(deadline))
            return false;
        while (++flow->cell.slot < flow->risks->living)
            if (flow->now.items[flow->cell.slot] > 0) {
                flow->mass = flow->now.items[flow->cell.slot];
                pass_cell(flow);
                ARRAY_EACH (part, flow->backup.parts)
                    flow->work += part->row ? part->row->length : 1;
                return true;
            }
        turn_step(flow);
    }
    return false;
}

bool flow_run(Flow *flow, Deadline deadline) {
    while (flow_advance(flow, deadline)) {
    }
    return flow->done;
}

void flow_free(Flow *flow) {
    backup_free(&flow->backup);
    ARRAY_FREE(flow->now);
    ARRAY_FREE(flow->next);
    ARRAY_FREE(flow->law);
}
