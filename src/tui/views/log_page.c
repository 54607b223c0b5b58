#include "safemap/tui/views/log_page.h"

#include "safemap/tui/shared/tabs.h"

bool log_page_begin(App *app, Rect *area, bool needs_source) {
    tabs_draw_pages(app, rect_cut_top(area, 1));
    if (!app_workspace(app)->system->has_logs) {
        canvas_put(*area, 2, 1, LOOK_PLAIN, "This model has no logs.");
        return false;
    }
    if (needs_source && !problem_from_logs(app_problem(app))) {
        canvas_put(*area, 2, 1, LOOK_PLAIN, "The source is the model. Press o for the logs.");
        return false;
    }
    return true;
}

static void move_line(App *app, int which) {
    ListState *list = app->view->list(app);
    list_move(list, move_of(which).down, INT_MAX);
}

static void move_page(App *app, int which) {
    ListState *list = app->view->list(app);
    list_move(list, page_distance(which, list->page), MOST_PROBLEMS);
}

const Binding LOG_LIST_BINDINGS[] = {
    {ARROW_KEYS, "↓↑ j k", NULL, "move", move_line},
    {PAGE_KEYS, "PgUp PgDn", NULL, "move a page", move_page},
    NO_MORE_BINDINGS,
};
