#include "safemap/tui/shell.h"

#include "safemap/tui/shared/comparison.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/views/view_list.h"

#include <assert.h>

App *shell_open(void) {
    App *app = NEW(App, 1);
    size_t count = 0;
    while (VIEWS[count])
        count++;
    app->views = VIEWS;
    app->view_states = NEW(void *, count);
    for (size_t i = 0; i < count; i++) {
        const View *view = VIEWS[i];
        assert(view->name && view->draw);
        assert(!view->tab || app_find_view(app, view->name) == view);
        assert(!view->page == !view->turn_to);
        if (view->state_size)
            app->view_states[i] = memory_new(1, view->state_size);
    }
    assert(tabs_count(app) <= 9); /* each has a digit for its key */
    app->view = app_home(app);
    app->grid = NEW(Grid, 1);
    app->comparison = NEW(Comparison, 1);
    app->overlay = NEW(Overlay, 1);
    app->shell = NEW(Shell, 1);
    app->session.watch.descriptor = -1;
    shell_reset(app);
    return app;
}

void shell_reset(App *app) {
    comparison_drop(app);
    string_replace(&app->cell_state, NULL);
    string_replace(&app->shell->saved_path, NULL);
    workspace_free(&app->shell->judge);
    app->cell = (Cell){0, 0};
    app->welcoming = app->shell->has_advised = false;
    string_replace(&app->shell->advice, NULL);
    app->grid->zoom = 0;
    app->grid->zoom_chosen = false;
    for (const View *const *view = app->views; *view; view++)
        if ((*view)->reset)
            (*view)->reset(app);
}

bool shell_edits_are_set_aside(const App *app) {
    return app->setting_up && app->setting_up->holds_edits(app);
}

Unsaved shell_unsaved(const App *app) {
    return shell_edits_are_set_aside(app) ? UNSAVED_EDITS
                                          : workspace_unsaved(&app->session.workspace);
}

void shell_ask_to_quit(App *app) {
    app->shell->confirming_quit = shell_unsaved(app) != UNSAVED_NOTHING;
    app->shell->quitting = !app->shell->confirming_quit;
}

const char *shell_unsaved_work(const App *app) {
    static const char *const PHRASES[] = {[UNSAVED_NOTHING] = "Nothing is unsaved",
                                          [UNSAVED_HOLDOUT] = "The spent hold-out is not saved",
                                          [UNSAVED_EDITS] = "Unsaved policy edits",
                                          [UNSAVED_SET_UP] = "The set-up is not saved"};
    return PHRASES[shell_unsaved(app)];
}

static void free_shell(Shell *shell) {
    exporting_close(&shell->exporting);
    lesson_progress_close(&shell->lesson);
    workspace_free(&shell->judge);
    strings_free(&shell->notes);
    for (int setting = 0; setting < LIVE_SETTINGS; setting++)
        ARRAY_FREE(shell->steppings[setting].left);
    free(shell->saved_path);
    free(shell->advice);
    free(shell);
}

void shell_close(App *app) {
    for (size_t i = 0; app->views[i]; i++) {
        if (app->views[i]->close)
            app->views[i]->close(app);
        free(app->view_states[i]);
    }
    free_shell(app->shell);
    comparison_drop(app);
    grid_free(app->grid);
    prompt_free(&app->prompt);
    session_close(&app->session);
    ARRAY_FREE(app->hotspots);
    free(app->view_states);
    free(app->grid);
    free(app->comparison);
    free(app->overlay);
    free(app->cell_state);
    free(app->search);
    free(app->message);
    free(app);
}
