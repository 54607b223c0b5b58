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
