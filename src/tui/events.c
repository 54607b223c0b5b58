#include "safemap/tui/events.h"

#include "safemap/model/matrix_model.h"
#include "safemap/proposal/proposal.h"
#include "safemap/tui/shared/comparison.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/shell.h"

static void take_system(App *app, SessionEvent event) {
    const Model *model = &app_workspace(app)->system->model;
    int state = app->cell_state ? names_find(&model->states, app->cell_state) : NO_NAME;
    if (state == NO_NAME && model->start.count == 1)
        state = model->start.items[0].target;
    app_select(app, (Cell){app->cell.step, state != NO_NAME && model_is_living(model, state)
                                               ? model->slots[state]
                                               : app->cell.slot});
    comparison_check(app);
    grid_reset(app);
    for (const View *const *view = app->views; *view; view++)
        if ((*view)->reload)
            (*view)->reload(app, event);
    app->hotspots.count = 0;
    if (event != SESSION_UPDATED || !app->drag.spot.outlasts_updates)
        app->drag = (Drag){0};
}

static const View *set_up_view(const App *app) {
    const View *const *view = app->views;
    while (*view && !(*view)->sets_up)
        view++;
    return *view;
}

static void open_set_up(App *app) {
    app->shell->set_up = set_up_view(app);
    string_replace(&app->message, NULL); /* its preview says what is wrong */
    app->shell->set_up->take_event(app, SESSION_QUIET);
}

/* Whether the inputs are bare logs, or a matrix of probabilities. */
static bool can_be_set_up(const App *app) {
    const Workspace *workspace = &app->session.workspace;
    if (workspace->inputs.model_path)
        return workspace->system && matrix_model_recognise(workspace->inputs.model_path);
    return app->session.preview;
}

/* A large log that names no failure need not be read to its end to find that out. */
static bool needs_set_up_at_once(const App *app) {
    const Inputs *inputs = session_inputs(&app->session);
    return !app->shell->set_up && !app->shell->ever_loaded &&
           app->session.state == SESSION_LOADING && app->session.preview && !inputs->model_path &&
           !inputs_name_failure(inputs);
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
    if (can_be_set_up(app)) {
        open_set_up(app);
        return;
    }
    app->shell->failure = event == SESSION_REFUSED ? *message : workspace->unready;
    app->shell->failed = app->shell->quitting = true;
}

static void take_event(App *app, SessionEvent event, const Error *message) {
    if (event == SESSION_QUIET)
        return;
    if (event == SESSION_SWITCHED)
        shell_reset(app);
    if (event != SESSION_REFUSED)
        take_system(app, event);
    const char *trouble = app->session.trouble;
    bool shown_elsewhere =
        trouble && (!app->view->sets_up || string_equal(trouble, message->message));
    if (*message->message && !shown_elsewhere)
        app_say(app, event == SESSION_REFUSED ? LOOK_DANGER : LOOK_WARNING, "%s", message->message);
    const View *shown = app->view;
    if (shown->take_event)
        shown->take_event(app, event);
    if (!app->setting_up && !app->shell->ever_loaded)
        take_first_answer(app, event, message);
    app->shell->ever_loaded = app->shell->ever_loaded || app_has_question(app);
}

void events_poll(App *app) {
    Error message;
    SessionEvent event = session_poll(&app->session, &message);
    take_event(app, event, &message);
    if (needs_set_up_at_once(app))
        open_set_up(app);
}
