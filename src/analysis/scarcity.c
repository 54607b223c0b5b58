#include "safemap/analysis/scarcity.h"

#include <assert.h>

CellData scarcity_of_cell(const Problem *problem, Cell cell, Parts *scratch) {
    bool alternatives = problem_parts(problem, cell, scratch);
    CellData data = {parts_samples(scratch), 0};
    ARRAY_EACH (part, *scratch) {
        double weight = alternatives ? 1 / (double)scratch->count : part->weight;
        double margin = part->row ? sampling_limit(&problem->sampling, 0, part->row->total) : 1;
        data.margin += weight * margin;
    }
    return data;
}

void scarcity_start(Scarcity *scarcity, const Problem *problem, const Risks *risks) {
    assert(risks_solved(risks));
    scarcity->problem = problem;
    scarcity->risks = risks;
    scarcity->plain = *problem;
    scarcity->plain.settings.bound = BOUND_NONE;
    problem_refresh(&scarcity->plain);
    scarcity->cells.count = 0;
    scarcity->visited = 0;
    if (problem->settings.from_start)
        flow_start(&scarcity->flow, problem, risks, NULL, false);
}

static int order_by_cost(const void *a, const void *b) {
    const Scarce *left = a, *right = b;
    if (left->cost != right->cost)
        return COMPARE(right->cost, left->cost);
    return left->cell.step != right->cell.step ? COMPARE(left->cell.step, right->cell.step)
                                               : COMPARE(left->cell.slot, right->cell.slot);
}

static void look_for_evidence(Scarcity *scarcity, Cell cell, double weight) {
    Backup *backup = &scarcity->backup;
    backup_run(backup, scarcity->problem, scarcity->risks, cell);
    double bounded = backup->risk;
    backup_evaluate(backup, &scarcity->plain, risks_column(scarcity->risks, cell.step + 1));
    Scarce scarce = {
        cell, parts_samples(&backup->parts),
        weight * fmin(1, (backup->best_case ? backup->risk - bounded : bounded - backup->risk) +
                             backup->unknown)};
    size_t at = 0, count = scarcity->cells.count;
    if (scarce.cost < 1e-12 ||
        (count == MOST_SCARCE && scarce.cost <= ARRAY_LAST(scarcity->cells).cost))
        return;
    bool pooled = scarcity->problem->settings.dynamics == STATIONARY;
    while (at < count && !(pooled && scarcity->cells.items[at].cell.slot == cell.slot))
        at++;
    at = MIN(at, MOST_SCARCE - 1); /* a full list gives up its last */
    if (at == count)
        ARRAY_PUSH(scarcity->cells, scarce);
    else if (scarce.cost > scarcity->cells.items[at].cost)
        scarcity->cells.items[at] = scarce;
    ARRAY_SORT(scarcity->cells, order_by_cost);
}

bool scarcity_run(Scarcity *scarcity, Deadline deadline) {
    if (scarcity->problem->settings.from_start) {
        while (flow_advance(&scarcity->flow, deadline))
            look_for_evidence(scarcity, scarcity->flow.cell, scarcity->flow.mass);
        return scarcity->flow.done;
    }
    int living = scarcity->risks->living;
    while (scarcity->visited < (int64_t)scarcity->risks->horizon * living) {
        look_for_evidence(
            scarcity, (Cell){(int)(scarcity->visited / living), (int)(scarcity->visited % living)},
            1);
        if (++scarcity->visited % 8 == 0 && deadline_passed(deadline))
            return false;
    }
    return true;
}

void scarcity_free(Scarcity *scarcity) {
    ARRAY_FREE(scarcity->cells);
    flow_free(&scarcity->flow);
    backup_free(&scarcity->backup);
}
