/* The states that can be ticked, and how often the log enters and leaves each. */
#include "setup_state.h"

void setup_free_states(SetupState *setup) {
    names_free(&setup->states.names);
    ARRAY_FREE(setup->states.traffic);
}

static bool is_from_recipe(const System *system, const char *name) {
    return system->has_recipe_terminals &&
           (string_equal(name, UNSAFE_STATE) || string_equal(name, GOAL_STATE));
}

static void add_state(SetupState *setup, const System *system, const Traffic *traffic) {
    const char *name = names_at(&system->model.states, traffic->state);
    if (!is_from_recipe(system, name) && names_add_new(&setup->states.names, name))
        ARRAY_PUSH(setup->states.traffic, *traffic);
}

/* Those that are never left come first. Those that are listed already keep their order. */
void setup_list_states(App *app) {
    SetupState *setup = setup_of(app);
    const System *system = app_workspace(app)->system;
    if (!system)
        return;
    const Names *states = &system->model.states;
    Traffic *traffic = proposal_count_traffic(system);
    Names earlier = setup->states.names;
    setup->states.names = (Names){0};
    setup->states.traffic.count = 0;
    for (int i = 0; i < names_count(&earlier); i++)
        if (names_find(states, names_at(&earlier, i)) != NO_NAME)
            add_state(setup, system, &traffic[names_find(states, names_at(&earlier, i))]);
    for (int state = 0; state < names_count(states); state++)
        if (traffic[state].entered > 0 && traffic[state].left == 0)
            add_state(setup, system, &traffic[state]);
    for (int state = 0; state < names_count(states); state++)
        add_state(setup, system, &traffic[state]);
    names_free(&earlier);
    free(traffic);
}

const char *setup_find_lost_bin(const App *app) {
    const System *system = app->session.workspace.system;
    if (!system || !setup_value(app, SETTING_BINS) || !setup_value(app, SETTING_UNSAFE))
        return NULL;
    const char *lost = NULL;
    Traffic *traffic = proposal_count_traffic(system);
    ARRAY_EACH (state, system->model.unsafe) {
        const char *name = names_at(&system->model.states, *state);
        if (!is_from_recipe(system, name) && traffic[*state].entered + traffic[*state].left == 0)
            lost = name;
    }
    free(traffic);
    return lost;
}
