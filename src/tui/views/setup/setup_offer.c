/* Before the set-up: the models that were saved for this log. */
#include "safemap/tui/shared/list_box.h"
#include "setup_state.h"

#include <sys/stat.h>

static int count(App *app) {
    return (int)setup_of(app)->saved_models.count + 1;
}

/* NULL for the last line, which declines. */
static const char *name_at(App *app, int at) {
    return at + 1 < count(app) ? setup_of(app)->saved_models.items[at] : NULL;
}

static void draw_line(App *app, Rect line, int at, bool selected) {
    const char *path = name_at(app, at);
    struct stat status;
    if (!path) {
        canvas_put(line, 1, 0, setup_look(selected, LOOK_PLAIN), "Set the log up afresh");
        return;
    }
    int x = canvas_put(line, 1, 0, setup_look(selected, LOOK_PLAIN), "Open ");
    x = canvas_put(line, x, 0, setup_look(selected, LOOK_STRONG), "%s", path);
    if (stat(path, &status) == 0)
        canvas_right(line, x + 2, 0, setup_look(selected, LOOK_FAINT), "saved %s ago ",
                     duration_text(fmax(1, difftime(time(NULL), status.st_mtime))).text);
}

static void draw(App *app, Rect area) {
    list_box_draw(app, area, &setup_of(app)->list, count(app), draw_line);
}

/* The flags that were given stay in force. */
static bool confirm(App *app) {
    const char *path = name_at(app, setup_of(app)->list.at);
    if (!path)
        return true;
    Inputs inputs;
    inputs_copy(&inputs, &setup_draft(app)->origin);
    strings_free(&inputs.logs);
    string_replace(&inputs.model_path, string_copy(path));
    session_switch(&app->session, &inputs);
    inputs_free(&inputs);
    return false;
}

static bool type(App *app, int key) {
    if (key == 's') {
        setup_of(app)->list.at = count(app) - 1;
        setup_go_on(app, 0);
    }
    return key == 's';
}

static const char *keys(App *app) {
    (void)app;
    return "s=set it up afresh";
}

const SetupPage SETUP_OFFER_PAGE = {
    "A model was saved for this log",
    "It says how to read the log, and what failure is. Open it?",
    keys,
    .count = count,
    .draw = draw,
    .type = type,
    .confirm = confirm,
};
