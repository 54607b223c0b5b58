#include "safemap/logs/state_kinds.h"

StateKind state_kinds_as_listed(StateKinds *kinds, const char *name) {
    const Vocabulary *vocabulary = kinds->vocabulary;
    kinds->matcher.names = &vocabulary->names;
    int id = name_matcher_find(&kinds->matcher, name);
    return id == NO_NAME || id >= (int)vocabulary->kinds.count
               ? STATE_LIVING
               : (StateKind)vocabulary->kinds.items[id];
}

static StateKind kind_of_name(StateKinds *kinds, const char *name) {
    if (kinds->vocabulary->has_recipe_terminals && string_equal(name, UNSAFE_STATE))
        return STATE_UNSAFE;
    if (kinds->vocabulary->has_recipe_terminals && string_equal(name, GOAL_STATE))
        return STATE_GOAL;
    return state_kinds_as_listed(kinds, name);
}

StateKind state_kinds_of(StateKinds *kinds, int state) {
    if (state < 0)
        return STATE_LIVING;
    while ((int)kinds->kinds.count <= state)
        ARRAY_PUSH(kinds->kinds,
                   (int)kind_of_name(kinds, names_at(kinds->states, (int)kinds->kinds.count)));
    return (StateKind)kinds->kinds.items[state];
}

void state_kinds_free(StateKinds *kinds) {
    name_matcher_free(&kinds->matcher);
    ARRAY_FREE(kinds->kinds);
}
