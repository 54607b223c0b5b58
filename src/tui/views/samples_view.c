#include "safemap/base/number.h"
#include "safemap/tui/shared/cell_panel.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/shared/list_box.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/views/log_page.h"
#include "safemap/tui/views/rows.h"
#include "safemap/words/describe.h"

typedef struct {
    ListState scarce;
    bool shows_margin;
} SamplesState;

extern const View SAMPLES_VIEW;

static SamplesState *samples_of(const App *app) {
    return app_view_state(app, &SAMPLES_VIEW);
}

/* How many samples each cell has, and where more are most wanted. */
static void draw_scarce(App *app, Rect line, int at, bool selected) {
    const Scarce *scarce = &app_workspace(app)->jobs.scarcity.cells.items[at];
    char *name = describe_scarce(app_problem(app), scarce);
    canvas_right(rect_cut_right(&line, 14), 0, 0, selected ? LOOK_SELECTED : LOOK_PLAIN, "%s %.4f",
                 number_compact(scarce->samples).text, scarce->cost);
    canvas_put(line, 0, 0, selected ? LOOK_SELECTED : LOOK_PLAIN, "%s", name);
    free(name);
}

static void draw(App *app, Rect area) {
    if (!log_page_begin(app, &area, true))
        return;
    Jobs *jobs = &app_workspace(app)->jobs;
    Rect panel = canvas_side_panel(&area, MAX(panel_width(area), 28)),
         legend = rect_cut_bottom(&area, 1);
    Field field = samples_of(app)->shows_margin ? FIELD_MARGIN : FIELD_SAMPLES;
    Parts parts = {0};
    CellData data = scarcity_of_cell(app_problem(app), app->cell, &parts);
    ARRAY_FREE(parts);
    grid_draw(app, area, (GridOptions){.field = field});
    grid_draw_legend(app, legend, field);
    cell_title_draw(app, rect_cut_top(&panel, 1));
    canvas_put(rect_cut_top(&panel, 2), 0, 0, LOOK_PLAIN, "N %s  ρ %.4f",
               number_grouped(data.samples).text, data.margin);
    Rect heading = rect_cut_top(&panel, 1);
    canvas_put(heading, 0, 0, LOOK_FAINT, "most wanted");
    canvas_right(heading, 0, 0, LOOK_FAINT, "N   cost");
    if (!jobs_want(jobs, JOB_SCARCITY) || !jobs->scarcity.cells.count)
        canvas_paragraph(panel, 0, LOOK_FAINT,
                         jobs_want(jobs, JOB_SCARCITY)
                             ? "With this bound, no cell's lack of data costs anything."
                             : "searching…");
    else
        list_box_draw(app, panel, &samples_of(app)->scarce, (int)jobs->scarcity.cells.count,
                      draw_scarce);
}

static void next_scarce(App *app, int which) {
    Jobs *jobs = &app_workspace(app)->jobs;
    int count = problem_from_logs(app_problem(app)) && jobs_want(jobs, JOB_SCARCITY)
                    ? (int)jobs->scarcity.cells.count
                    : 0,
        *at = &samples_of(app)->scarce.at;
    if (!count)
        return;
    *at = MIN(*at, count - 1);
    if (cells_equal(app->cell, jobs->scarcity.cells.items[*at].cell))
        *at = CLAMP(*at - sign_of(which), 0, count - 1);
    app_select(app, jobs->scarcity.cells.items[*at].cell);
}

static void switch_field(App *app, int which) {
    (void)which;
    samples_of(app)->shows_margin = !samples_of(app)->shows_margin;
}

static const Binding BINDINGS[] = {
    NEXT_PAGE_BINDING("page"),
    {{'c'},
     "c",
     "N or ρ",
     "show the samples N, or the mass ρ that sampling error adds",
     switch_field},
    {{']', '['},
     "]/[",
     "most wanted",
     "go to the next or previous cell whose lack of data costs most",
     next_scarce},
    {{KEY_RETURN}, "Enter", "rows", "show the cell's rows", rows_show_selected},
    NO_MORE_BINDINGS,
};

const View SAMPLES_VIEW = {
    .name = "coverage",
    .tab = "Logs",
    .state_size = sizeof(SamplesState),
    .draw = draw,
    .bindings = {BINDINGS, GRID_BINDINGS, CELL_ROWS_BINDINGS},
    .search = grid_search,
};
