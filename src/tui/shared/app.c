#include "safemap/tui/shared/app.h"

#include <assert.h>

void *app_view_state(const App *app, const View *view) {
    size_t at = 0;
    while (app->views[at] && app->views[at] != view)
        at++;
    assert(app->views[at] && view->state_size);
    return app->view_states[at];
}

const View *app_find_view(const App *app, const char *name) {
    for (const View *const *view = app->views; *view; view++)
        if ((*view)->tab && string_equal(name, (*view)->name))
            return *view;
    return NULL;
}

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
    bool ok = app_check(app, session_set(&app->session, setting, text, app->drag.amending, &error),
                        &error);
    app->drag.amending = ok && app->drag.spot.press;
    app_select(app, app->cell);
    return ok;
}

void app_set_number(App *app, Setting setting, double value) {
    char text[40], *present = settings_get(&app_problem(app)->settings, setting);
    snprintf(text, sizeof text, "%.10g", value);
    if (!present || !string_equal(text, present))
        app_set(app, setting, text);
    free(present);
}

void app_show(App *app, const View *view) {
    assert(view);
    app->view = app->setting_up && !view->before_solving ? app->setting_up : view;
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
