/* The set-up screen's other pages: the terminal states, then the horizon and the threshold. */
#include "safemap/base/number.h"
#include "safemap/model/yaml_writer.h"
#include "safemap/tui/shared/list_box.h"
#include "setup_state.h"

enum { LIVING, UNSAFE, GOAL, KINDS };
enum { HORIZON, THRESHOLD, NUMBERS };

static const Model *model_of(const App *app) {
    return &app->session.workspace.system->model;
}

static int kind_of(const Model *model, int state) {
    if (model_is_living(model, state))
        return LIVING;
    return model_is_unsafe(model, state) ? UNSAFE : GOAL;
}

static void enter_states(App *app) {
    SetupState *setup = setup_of(app);
    const System *system = app_workspace(app)->system;
    const Model *model = model_of(app);
    Names states = {0};
    Ints kinds = {0};
    setup->entered.count = setup->left.count = 0;
    for (int state = 0; state < names_count(&model->states); state++) {
        int earlier = names_find(&setup->states, names_at(&model->states, state));
        names_add(&states, names_at(&model->states, state));
        ARRAY_PUSH(kinds, earlier != NO_NAME ? setup->kinds.items[earlier] : kind_of(model, state));
        ARRAY_PUSH(setup->entered, 0);
        ARRAY_PUSH(setup->left, 0);
    }
    names_free(&setup->states);
    ARRAY_FREE(setup->kinds);
    setup->states = states;
    setup->kinds = kinds;
    for (size_t i = 0; i < system->logs.tally.amounts.count; i++) {
        Event event = tally_event(&system->logs.tally, i);
        if (event.next >= 0 && event.next != event.state) {
            setup->left.items[system->ids.states[event.state]] +=
                (double)system->logs.tally.amounts.items[i].samples;
            setup->entered.items[system->ids.states[event.next]] +=
                (double)system->logs.tally.amounts.items[i].samples;
        }
    }
}

void setup_take_states(App *app, SessionEvent event) {
    SetupState *setup = setup_of(app);
    (void)event;
    if (setup->stage == SETUP_ROLES || app_has_question(app))
        return;
    enter_states(app);
    if (setup->stage == SETUP_STATES)
        setup->list.at = CLAMP(setup->list.at, 0, (int)setup->kinds.count - 1);
}

static int count_states(const App *app) {
    return (int)setup_of(app)->kinds.count;
}

static void draw_state(App *app, Rect line, int at, bool selected) {
    static const char *const LABELS[KINDS] = {"[ ] living", "[x] unsafe", "[+] goal"};
    static const Look KIND_LOOKS[KINDS] = {LOOK_FAINT, LOOK_DANGER, LOOK_SERIES_4};
    const SetupState *setup = setup_of(app);
    int kind = setup->kinds.items[at];
    canvas_put(line, 1, 0, selected ? LOOK_SELECTED : KIND_LOOKS[kind], "%s", LABELS[kind]);
    canvas_put(rect_part(line, 13, 0, 18, 1), 0, 0, selected ? LOOK_SELECTED : LOOK_STRONG, "%s",
               names_at(&model_of(app)->states, at));
    canvas_put(line, 31, 0, selected ? LOOK_SELECTED : LOOK_PLAIN, "%8s %8s  %s",
               number_compact(setup->entered.items[at]).text,
               number_compact(setup->left.items[at]).text,
               setup->left.items[at] == 0 ? "never left" : "");
}

static void draw_states(App *app, Rect area) {
    canvas_put(rect_cut_top(&area, 1), 13, 0, LOOK_FAINT, "%-18s%8s %8s", "state", "entered",
               "left");
    list_box_draw(app, area, &setup_of(app)->list, count_states(app), draw_state);
}

static void change_kind(App *app, int direction) {
    int *kind = &setup_of(app)->kinds.items[setup_of(app)->list.at];
    *kind = (*kind + KINDS + direction) % KINDS;
}

static bool type_kind(App *app, int key) {
    int *kind = &setup_of(app)->kinds.items[setup_of(app)->list.at],
        wanted = key == 'u' ? UNSAFE : GOAL;
    if (key == ' ')
        change_kind(app, 1);
    else if (key == 'u' || key == 'g')
        *kind = *kind == wanted ? LIVING : wanted;
    return key == ' ' || key == 'u' || key == 'g';
}

/* As a flag's value; NULL if there are none. */
static char *states_of_kind(const App *app, int kind) {
    Ints ids = {0};
    for (int state = 0; state < count_states(app); state++)
        if (setup_of(app)->kinds.items[state] == kind)
            ARRAY_PUSH(ids, state);
    char *set = ids.count ? yaml_set_text(&model_of(app)->states, &ids) : NULL;
    ARRAY_FREE(ids);
    return set;
}

static void confirm_states(App *app) {
    char *unsafe = states_of_kind(app, UNSAFE);
    if (unsafe)
        setup_go_to(app, SETUP_HORIZON);
    else
        app_say(app, LOOK_WARNING,
                "At least one state must be unsafe: choose it with ↑ and ↓, and press u.");
    free(unsafe);
}

const SetupPage SETUP_STATES_PAGE = {
    "unsafe and goal states",
    "Press u on each state to avoid, and g on each that ends a run well, if any.",
    enter_states,
    count_states,
    draw_states,
    change_kind,
    type_kind,
    confirm_states};

static void enter_horizon(App *app) {
    enum { USUAL_HORIZON = 10 };
    Settings settings = workspace_settings(app_workspace(app));
    settings.horizon = settings.horizon ? settings.horizon : USUAL_HORIZON;
    for (int i = 0; i < NUMBERS; i++) {
        char *value = settings_get(&settings, i == HORIZON ? SETTING_HORIZON : SETTING_THRESHOLD);
        text_clear(&setup_of(app)->numbers[i]);
        text_add(&setup_of(app)->numbers[i], value ? value : "");
        setup_of(app)->typed[i] = false;
        free(value);
    }
}

static int count_numbers(const App *app) {
    (void)app;
    return NUMBERS;
}

static void draw_number(App *app, Rect line, int at, bool selected) {
    const Text *number = &setup_of(app)->numbers[at];
    canvas_put(line, 1, 0, selected ? LOOK_SELECTED : LOOK_PLAIN, "%-11s%s%s",
               at == HORIZON ? "horizon" : "threshold",
               number->count || selected ? number->items : "none", selected ? "_" : "");
    canvas_put(line, 22, 0, selected ? LOOK_SELECTED : LOOK_FAINT,
               at == HORIZON ? "how many steps to look ahead" : "the largest safe risk (optional)");
}

static void draw_numbers(App *app, Rect area) {
    list_box_draw(app, area, &setup_of(app)->list, NUMBERS, draw_number);
}

static void change_number(App *app, int direction) {
    Text *number = &setup_of(app)->numbers[setup_of(app)->list.at];
    double value = strtod(number->items, NULL);
    value = setup_of(app)->list.at == HORIZON ? fmax(1, value + direction)
                                              : CLAMP(value + 0.05 * direction, 0, 1);
    text_clear(number);
    text_addf(number, "%.7g", value);
}

/* The first digit replaces the proposal. */
static bool type_number(App *app, int key) {
    int at = setup_of(app)->list.at;
    Text *number = &setup_of(app)->numbers[at];
    bool character = key == '.' || (key >= '0' && key <= '9');
    if (key == CONTROL('U') || (character && !setup_of(app)->typed[at]))
        text_clear(number);
    if (key == KEY_BACKSPACE && number->count)
        number->items[--number->count] = '\0';
    if (character && number->count < 9)
        text_addf(number, "%c", key);
    setup_of(app)->typed[at] = true;
    return true;
}

static void confirm_numbers(App *app) {
    const Text *numbers = setup_of(app)->numbers;
    Inputs inputs;
    Error error;
    inputs_copy(&inputs, session_inputs(&app->session));
    string_replace(&inputs.values[SETTING_UNSAFE], states_of_kind(app, UNSAFE));
    string_replace(&inputs.values[SETTING_GOAL], states_of_kind(app, GOAL));
    if (app_check(
            app,
            inputs_set(&inputs, SETTING_HORIZON, numbers[HORIZON].items, NOWHERE, &error) &&
                (!numbers[THRESHOLD].count ||
                 inputs_set(&inputs, SETTING_THRESHOLD, numbers[THRESHOLD].items, NOWHERE, &error)),
            &error))
        setup_load(app, &inputs);
    inputs_free(&inputs);
}

const SetupPage SETUP_HORIZON_PAGE = {
    "the horizon",
    "Type the numbers, which can be changed later. Unless `every` is set, a step is one row.",
    enter_horizon,
    count_numbers,
    draw_numbers,
    change_number,
    type_number,
    confirm_numbers};
