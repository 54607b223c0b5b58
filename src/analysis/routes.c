#include "safemap/analysis/routes.h"

void routes_clear(Routes *routes, int living) {
    if (routes->living != living) {
        routes_free(routes);
        routes->living = living;
        routes->by_slot = NEW(Route, living);
        return;
    }
    ARRAY_EACH (slot, routes->known)
        routes->by_slot[*slot] = (Route){0};
    routes->known.count = routes->targets.count = routes->chances.count = 0;
}

void routes_add(Routes *routes, int slot, const Problem *problem, const SparseRow *row) {
    const size_t most_entries = 1 << 24; /* 200 MB; further rows are looked up each time */
    if (routes->targets.count > most_entries)
        return;
    routes->by_slot[slot] = (Route){(int)routes->targets.count, row->length};
    ARRAY_PUSH(routes->known, slot);
    for (int i = 0; i < row->length; i++) {
        Entry entry = row_entry(problem->rows, row, i);
        ARRAY_PUSH(routes->targets, problem->model->slots[entry.target]);
        ARRAY_PUSH(routes->chances, row_central_mass(row, entry.low, entry.high));
    }
}

void routes_free(Routes *routes) {
    free(routes->by_slot);
    ARRAY_FREE(routes->known);
    ARRAY_FREE(routes->targets);
    ARRAY_FREE(routes->chances);
    *routes = (Routes){0};
}
