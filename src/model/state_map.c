#include "safemap/model/state_map.h"

#include "safemap/settings/bins.h"

static void lay_out(StateMap *map, int states, int columns, int rows) {
    *map = (StateMap){.columns = columns, .rows = rows};
    for (int square = 0; square < columns * rows; square++)
        ARRAY_PUSH(map->states, NO_NAME);
    for (int state = 0; state < states; state++)
        ARRAY_PUSH(map->places, -1);
}

static void put(StateMap *map, int state, int square) {
    map->states.items[square] = state;
    map->places.items[state] = square;
}

void state_map_in_order(StateMap *map, int states, int columns) {
    lay_out(map, states, columns, (states + columns - 1) / columns);
    for (int state = 0; state < states; state++)
        put(map, state, state);
}

static bool split_in_two_bins(const char *name, Strings *parts) {
    strings_free(parts);
    strings_split(parts, name, '/');
    return parts->count == 2 && bins_is_label(parts->items[0]) && bins_is_label(parts->items[1]);
}

void state_map_of_bins(StateMap *map, const Names *states) {
    enum { MOST_SQUARES = 4000000 };
    Names seen[2] = {0}, axes[2] = {0};
    Strings parts = {0};
    ARRAY_EACH (name, states->list)
        if (split_in_two_bins(*name, &parts))
            for (int axis = 0; axis < 2; axis++)
                names_add(&seen[axis], parts.items[axis]);
    for (int axis = 0; axis < 2; axis++)
        names_add_sorted(&axes[axis], &seen[axis], bins_name_order);
    int rows = names_count(&axes[0]), columns = names_count(&axes[1]);
    if (rows && (double)rows * columns <= MOST_SQUARES)
        lay_out(map, names_count(states), columns, rows);
    map->of_bins = map->rows;
    for (int state = 0; map->rows && state < names_count(states); state++)
        if (split_in_two_bins(names_at(states, state), &parts))
            put(map, state,
                (rows - 1 - names_find(&axes[0], parts.items[0])) * columns +
                    names_find(&axes[1], parts.items[1]));
    for (int axis = 0; axis < 2; axis++) {
        names_free(&seen[axis]);
        names_free(&axes[axis]);
    }
    strings_free(&parts);
}

void state_map_free(StateMap *map) {
    ARRAY_FREE(map->states);
    ARRAY_FREE(map->places);
}
