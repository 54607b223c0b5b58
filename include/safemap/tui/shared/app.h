/* The state that the views and the shell share. */
#ifndef SAFEMAP_TUI_SHARED_APP_H
#define SAFEMAP_TUI_SHARED_APP_H

#include "safemap/tui/shared/view.h"
#include "safemap/tui/widgets/prompt.h"
#include "safemap/words/time_unit.h"

#include <assert.h>

typedef struct {
    Hotspot spot;  /* its `press` is NULL when nothing is being dragged */
    bool amending; /* it has already made its entry in the history */
    bool anchored; /* it has already set the first corner of a block */
} Drag;

struct App {
    Session session;
    const View *const *views; /* ends with NULL; the first is the home view */
    void **view_states;       /* in the same order */
    const View *view;         /* the one that is shown */
    const View *setting_up;   /* unless NULL, it stands in for the views that show results */
    Cell cell;
    char *cell_state; /* its name, which outlasts a reload */
    struct Grid *grid;
    struct Comparison *comparison;
    struct Overlay *overlay;
    struct Shell *shell; /* closed to the views */
    Prompt prompt;
    char *search;
    bool search_is_new;
    char *message;
    Look message_look;
    ARRAY(Hotspot) hotspots;
    Drag drag;
    double next_tick; /* when the view wants its `tick`; 0 if it does not */
    Deadline frame_deadline;
    bool welcoming;  /* it was started with nothing to open, and still shows the first example */
    bool unfinished; /* the last frame ran out of time, and wants another */
};

static inline Workspace *app_workspace(App *app) {
    return &app->session.workspace;
}

static inline bool app_has_question(const App *app) {
    return app->session.workspace.question != NULL;
}

/* These four need a question. */
static inline const Problem *app_problem(const App *app) {
    assert(app_has_question(app));
    return workspace_problem(&app->session.workspace);
}

static inline const Model *app_model(const App *app) {
    return app_problem(app)->model;
}

static inline const Risks *app_risks(const App *app) {
    return workspace_risks(&app->session.workspace);
}

static inline TimeUnit app_time_unit(const App *app) {
    return time_unit_of(app->session.workspace.system, &app_problem(app)->settings);
}

/* Each view asks only for its own. */
void *app_view_state(const App *app, const View *view);
/* Among those that have a tab; NULL if none has the name. */
const View *app_find_view(const App *app, const char *name);
void app_show(App *app, const View *view);

static inline const View *app_home(const App *app) {
    return app->views[0];
}

/* Whether the view that is shown can be drawn, and its keys used. */
static inline bool app_view_is_ready(const App *app) {
    return app_has_question(app) || app->view->before_solving;
}

void app_say(App *app, Look look, const char *format, ...) PRINTF_LIKE(3, 4);
/* Shows the error unless `ok`, and returns `ok`. */
bool app_check(App *app, bool ok, const Error *error);
bool app_set(App *app, Setting setting, const char *text);
void app_set_number(App *app, Setting setting, double value);
/* Clamps the cell to the heatmap. */
void app_select(App *app, Cell cell);
void app_add_hotspot(App *app, Hotspot spot);
void app_open_model(App *app, const char *path);

#endif
