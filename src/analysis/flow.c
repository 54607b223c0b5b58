#include "safemap/analysis/flow.h"

#include "safemap/solver/start.h"

#include <assert.h>

/* Without a horizon the one step is repeated, until either is reached. */
static const double NEGLIGIBLE_MASS = 1e-15, MOST_WORK = 4e6;

Keeping flow_needs(const Problem *problem) {
    return problem_picks_somewhere(problem) ? KEEP_EXCERPT : KEEP_VERDICT;
}

/* Takes what has reached the terminal slots out of the living mass. */
static void absorb(Flow *flow) {
    flow->ends.unsafe += flow->now.values[flow->risks->living];
    flow->ends.goal += flow->now.values[flow->risks->living + 1];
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
    flow->restored_step = 0;
    flow->routes_from = problem_phase_start(problem, risks->horizon - 1);
    routes_clear(&flow->routes, risks->living);
    masses_clear(&flow->now, risks->living + 2);
    masses_clear(&flow->next, risks->living + 2);
    const Model *model = problem->model;
    if (origin)
        masses_add(&flow->now, origin->slot, 1);
    else if (model->start_is_open && model->start.count)
        masses_add(&flow->now, risks_worst_start(risks, model), 1);
    else
        ARRAY_EACH (entry, model->start)
            masses_add(&flow->now, model->slots[entry->target], entry->low);
    absorb(flow);
}

static const double *risks_after(Flow *flow) {
    int step = flow->cell.step + 1;
    if (flow->restored_step != step) {
        ARRAY_RESERVE(flow->restored, (size_t)flow->now.slots);
        excerpt_restore(&flow->risks->lean.excerpt, step, flow->restored.items);
        flow->restored_step = step;
    }
    return flow->restored.items;
}

/* True if the parts are the same at every later step. */
static bool choose_parts(Flow *flow) {
    Backup *backup = &flow->backup;
    if (problem_parts(flow->problem, flow->cell, &backup->parts) == PICK_NONE ||
        backup->parts.count == 1)
        return flow->cell.step >= flow->routes_from;
    if (flow->risks->keeping == KEEP_EXCERPT)
        backup_pick(backup, flow->problem, risks_after(flow), flow->cell);
    else
        backup_choose(backup, flow->problem, flow->risks, flow->cell);
    return false;
}

static void pass_row(Flow *flow, const SparseRow *row, double mass) {
    for (int i = 0; i < row->length; i++) {
        Entry entry = row_entry(flow->problem->rows, row, i);
        masses_add(&flow->next, flow->problem->model->slots[entry.target],
                   mass * row_central_mass(row, entry.low, entry.high));
    }
}

static void pass_observed(Flow *flow) {
    bool lasting = choose_parts(flow);
    const Parts *parts = &flow->backup.parts;
    ARRAY_EACH (part, *parts) {
        if (part->row)
            pass_row(flow, part->row, flow->mass * part->weight);
        else
            flow->ends.unknown += flow->mass * part->weight;
    }
    if (lasting && parts->count == 1 && parts->items->row && parts->items->weight == 1)
        routes_add(&flow->routes, flow->cell.slot, flow->problem, parts->items->row);
}

static void pass_worst(Flow *flow) {
    backup_run(&flow->backup, flow->problem, flow->risks, flow->cell);
    ARRAY_EACH (successor, flow->backup.successors)
        masses_add(&flow->next, successor_slot(flow->problem->model, successor),
                   flow->mass * successor->worst);
}

static void pass_cell(Flow *flow) {
    Route route = flow->routes.by_slot[flow->cell.slot];
    if (route.length) {
        routes_follow(&flow->routes, route, flow->mass, &flow->next);
        flow->work += route.length;
        return;
    }
    (flow->worst_case ? pass_worst : pass_observed)(flow);
    ARRAY_EACH (part, flow->backup.parts)
        flow->work += part->row ? part->row->length : 1;
}

static double living_mass(const Flow *flow) {
    double living = 0;
    for (int slot = 0; (slot = masses_find(&flow->now, slot)) < flow->risks->living; slot++)
        living += flow->now.values[slot];
    return living;
}

static void turn_step(Flow *flow) {
    Masses emptied = flow->now;
    flow->now = flow->next;
    flow->next = emptied;
    masses_clear(&flow->next, flow->now.slots);
    absorb(flow);
    bool unbounded = flow->problem->settings.unbounded;
    flow->cell = (Cell){unbounded ? 0 : flow->cell.step + 1, -1};
    if (!unbounded && flow->cell.step < flow->risks->horizon)
        return;
    double living = living_mass(flow);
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
        flow->cell.slot = masses_find(&flow->now, flow->cell.slot + 1);
        if (flow->cell.slot < flow->risks->living) {
            flow->mass = flow->now.values[flow->cell.slot];
            pass_cell(flow);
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
    masses_free(&flow->now);
    masses_free(&flow->next);
    routes_free(&flow->routes);
    ARRAY_FREE(flow->restored);
}
