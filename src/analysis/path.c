#include "safemap/analysis/path.h"

#include <assert.h>

void path_start(Path *path, const Problem *problem, const Risks *risks, Cell origin) {
    flow_start(&path->flow, problem, risks, &origin, true);
    path->trail.count = path->waypoints.count = path->extended = 0;
    path->end.score = -INFINITY;
    for (int parity = 0; parity < 2; parity++) {
        free(path->places[parity]);
        path->places[parity] = NEW(int, risks->living);
    }
    ARRAY_PUSH(path->trail,
               (Waypoint){origin.step, problem->model->living.items[origin.slot], 1, 0, -1});
}

/* NULL if no way into the cell has been kept. */
static Waypoint *way_into(const Path *path, Cell cell) {
    Waypoint *way = &path->trail.items[path->places[cell.step % 2][cell.slot]];
    return way->step == cell.step && path->flow.problem->model->slots[way->state] == cell.slot
               ? way
               : NULL;
}

static void offer(Path *path, Waypoint way) {
    const Problem *problem = path->flow.problem;
    const Model *model = problem->model;
    bool living = model_is_living(model, way.state),
         at_horizon = way.step == problem->settings.horizon;
    if (model_is_unsafe(model, way.state) ||
        (living && at_horizon && problem->settings.unsafe_at_horizon)) {
        path->end = way;
    } else if (living && !at_horizon) {
        Cell cell = {way.step, model->slots[way.state]};
        Waypoint *old = way_into(path, cell);
        if (!old) {
            path->places[cell.step % 2][cell.slot] = (int)path->trail.count;
            ARRAY_PUSH(path->trail, way);
        } else if (way.score > old->score) {
            *old = way;
        }
    }
}

static void trace_back(Path *path) {
    size_t count = (size_t)(path->end.step - path->trail.items[0].step) + 1;
    ARRAY_RESERVE(path->waypoints, count);
    path->waypoints.count = count;
    path->waypoints.items[--count] = path->end;
    for (int at = path->end.previous; at >= 0; at = path->trail.items[at].previous)
        path->waypoints.items[--count] = path->trail.items[at];
    assert(count == 0); /* one waypoint a step */
}

/* Without a horizon a state needs only its one best way in, which is followed up whenever it
   improves. */
static void extend(Path *path, int at) {
    Flow *flow = &path->flow;
    const Model *model = flow->problem->model;
    Waypoint here = path->trail.items[at];
    int *places = path->places[0];
    if (places[model->slots[here.state]] != at)
        return;
    backup_run(&flow->backup, flow->problem, flow->risks, (Cell){0, model->slots[here.state]});
    ARRAY_EACH (successor, flow->backup.successors) {
        Waypoint way = {here.step + 1, successor->state, successor->worst,
                        here.score + log(successor->worst), at};
        if (!(way.score > path->end.score))
            continue;
        if (successor->unsafe)
            path->end = way;
        if (state_class(model, way.state) != ALL_LIVING)
            continue;
        const Waypoint *old = &path->trail.items[places[model->slots[way.state]]];
        if (old->state != way.state || way.score > old->score) {
            places[model->slots[way.state]] = (int)path->trail.count;
            ARRAY_PUSH(path->trail, way);
        }
    }
}

static bool search_states(Path *path, Deadline deadline) {
    while (path->extended < path->trail.count) {
        extend(path, (int)path->extended++);
        if (deadline_passed(deadline))
            break;
    }
    return path->extended == path->trail.count;
}

static bool search_cells(Path *path, Deadline deadline) {
    Flow *flow = &path->flow;
    /* A path only gets less likely as it goes on, so the search ends when none can win. */
    while (flow->cell.step <= ARRAY_LAST(path->trail).step && flow_advance(flow, deadline)) {
        const Waypoint *here = way_into(path, flow->cell);
        if (!here)
            continue;
        int previous = (int)(here - path->trail.items);
        double score = here->score;
        ARRAY_EACH (successor, flow->backup.successors)
            if (successor->state >= 0 && successor->worst > 0 &&
                score + log(successor->worst) > path->end.score)
                offer(path, (Waypoint){flow->cell.step + 1, successor->state, successor->worst,
                                       score + log(successor->worst), previous});
    }
    return flow->done || flow->cell.step > ARRAY_LAST(path->trail).step;
}

bool path_run(Path *path, Deadline deadline) {
    if (!(path->flow.problem->settings.unbounded ? search_states : search_cells)(path, deadline))
        return false;
    if (isfinite(path->end.score))
        trace_back(path);
    return true;
}

void path_free(Path *path) {
    flow_free(&path->flow);
    ARRAY_FREE(path->trail);
    free(path->places[0]);
    free(path->places[1]);
    path->places[0] = path->places[1] = NULL;
    ARRAY_FREE(path->waypoints);
}
