#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/tui/shared/list_box.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/views/log_page.h"
#include "safemap/tui/views/rows.h"

extern const View PROBLEMS_VIEW;

static ListState *list_of(const App *app) {
    return app_view_state(app, &PROBLEMS_VIEW);
}

/* The rows of the logs that gave no sample, and why. */
static void draw_problem(App *app, Rect line, int at, bool selected) {
    const LogData *logs = &app_workspace(app)->system->logs;
    const LogProblem *problem = &logs->problems.items[at];
    int x = canvas_put(line, 1, 0, selected ? LOOK_SELECTED : LOOK_FAINT, "%s:%-6ld",
                       path_base(source_label(logs->files.items[problem->file].spec.pattern)),
                       problem->line);
    bool bad = problem->reason == NO_SAMPLE_BAD;
    Look look = bad ? LOOK_DANGER : LOOK_PLAIN;
    canvas_put(line, x + 1, 0, selected ? LOOK_SELECTED : look, "%s%s", bad ? "bad row: " : "",
               problem->cause);
}

static void draw(App *app, Rect area) {
    if (!log_page_begin(app, &area, false))
        return;
    size_t count = app_workspace(app)->system->logs.problems.count;
    if (count)
        canvas_put(rect_cut_top(&area, 1), 1, 0, LOOK_WARNING,
                   "%s%s problem%s. No sample is drawn from these rows, or across them.",
                   count >= MOST_PROBLEMS ? "The first " : "", number_grouped((double)count).text,
                   plural((double)count));
    else
        canvas_put(area, 2, 1, LOOK_PLAIN, "No row has a problem.");
    list_box_draw(app, area, list_of(app), (int)count, draw_problem);
}

static void show_problem(App *app, int which) {
    const LogData *logs = &app_workspace(app)->system->logs;
    (void)which;
    if (logs->problems.count) {
        const LogProblem *problem =
            &logs->problems.items[MIN((size_t)list_of(app)->at, logs->problems.count - 1)];
        rows_show_line(app, problem->file, problem->line);
    }
}

static const Binding BINDINGS[] = {
    NEXT_PAGE_BINDING("page"),
    {{KEY_RETURN}, "Enter", "go to row", "go to the problem's row", show_problem},
    NO_MORE_BINDINGS,
};

const View PROBLEMS_VIEW = {
    .name = "problems",
    .tab = "Logs",
    .state_size = sizeof(ListState),
    .draw = draw,
    .bindings = {BINDINGS, LOG_LIST_BINDINGS},
    .list = list_of,
};
