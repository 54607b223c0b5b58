#include "safemap/tui/app.h"

const View *const VIEWS[] = {&HEATMAP_VIEW,  &POLICY_VIEW, &ROWS_VIEW,  &PROBLEMS_VIEW,
                             &COVERAGE_VIEW, &DRIFT_VIEW,  &SWEEP_VIEW, &TRIALS_VIEW,
                             &STEPS_VIEW,    &MAP_VIEW,    NULL};
const char *const TAB_NAMES[] = {"Heatmap", "Policy", "Logs", "Sweep", "Steps", "Map", NULL};

void app_say(App *app, Look look, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);
    string_replace(&app->message, text_release(&text));
    app->message_look = look;
}

bool app_check(App *app, bool ok, const Error *error) {
    if (!ok)
        app_say(app, LOOK_DANGER, "%s", error->message);
    return ok;
}

bool app_set(App *app, Setting setting, const char *text) {
    Error error;
    bool ok =
        app_check(app, session_set(&app->session, setting, text, app->amending, &error), &error);
    app->amending = ok && app->dragged.press;
    app_select(app, app->cell);
    return ok;
}

void app_show(App *app, const View *view) {
    app->view = view;
    app->next_tick = 0;
}

void app_select(App *app, Cell cell) {
    if (!app_has_question(app))
        return;
    const Risks *risks = app_risks(app);
    app->cell =
        (Cell){CLAMP(cell.step, 0, risks->horizon - 1), CLAMP(cell.slot, 0, risks->living - 1)};
    string_replace(&app->cell_state, string_copy(model_slot_name(app_model(app), app->cell.slot)));
}

void app_add_hotspot(App *app, Hotspot spot) {
    ARRAY_PUSH(app->hotspots, spot);
}

void app_open_model(App *app, const char *path) {
    Inputs inputs = {.model_path = string_copy(path)};
    session_switch(&app->session, &inputs);
    inputs_free(&inputs);
}

static void start_afresh(App *app) {
    comparison_drop(app);
    row_filter_free(&app->logs.filter);
    string_replace(&app->cell_state, NULL);
    string_replace(&app->saved_path, NULL);
    app->cell = (Cell){0, 0};
    app->grid.zoom = -1;
    app->revealed = app->logs.file = 0;
    app->logs.row = 0;
    app->sweep = (SweepState){.cursor = NAN};
}

static void take_system(App *app, SessionEvent event) {
    const Model *model = &app_workspace(app)->system->model;
    int state = app->cell_state ? names_find(&model->states, app->cell_state) : NO_NAME;
    if (state == NO_NAME && model->start.count == 1)
        state = model->start.items[0].target;
    app_select(app, (Cell){app->cell.step, state != NO_NAME && model_is_living(model, state)
                                               ? model->slots[state]
                                               : app->cell.slot});
    comparison_check(app);
    setup_take_states(app);
    grid_reset(app);
    rows_reload(app, event == SESSION_UPDATED);
    app->hotspots.count = 0;
    if (event != SESSION_UPDATED || !app->dragged.outlasts_updates) {
        app->dragged.press = NULL;
        app->amending = false;
    }
}

/* A first load that fails ends the application, unless the set-up screen can mend it. */
static void take_first_answer(App *app, SessionEvent event, const Error *message) {
    Workspace *workspace = app_workspace(app);
    bool cancelled = event == SESSION_REFUSED && app->session.cancelled;
    bool waits_for_rows = workspace->inputs.follow && workspace->system &&
                          workspace->system->model.unsafe.count &&
                          ledger_total(&workspace->system->ledger, INT_MAX).samples == 0;
    if (app_has_question(app) || cancelled || waits_for_rows)
        return;
    if (!workspace->inputs.model_path && app->session.preview) {
        app_show(app, &SETUP_VIEW);
        return;
    }
    app->failure = event == SESSION_REFUSED ? *message : workspace->unready;
    app->failed = app->quitting = true;
}

void app_take_event(App *app, SessionEvent event, const Error *message) {
    if (event == SESSION_QUIET)
        return;
    if (event == SESSION_SWITCHED)
        start_afresh(app);
    if (event != SESSION_REFUSED)
        take_system(app, event);
    if (*message->message && !(app->session.trouble && app->view != &SETUP_VIEW))
        app_say(app, event == SESSION_REFUSED ? LOOK_DANGER : LOOK_WARNING, "%s", message->message);
    if (app->view == &SETUP_VIEW)
        setup_take_event(app, event);
    else if (!app->ever_loaded)
        take_first_answer(app, event, message);
    app->ever_loaded = app->ever_loaded || app_has_question(app);
}

void app_free(App *app) {
    lesson_panel_close(app);
    comparison_drop(app);
    rows_free(&app->logs);
    setup_free(&app->setup);
    grid_free(&app->grid);
    prompt_free(&app->prompt);
    session_close(&app->session);
    strings_free(&app->notes);
    ARRAY_FREE(app->hotspots);
    free(app->cell_state);
    free(app->search);
    free(app->saved_path);
    free(app->advice);
    free(app->message);
}
