/* The heatmap, alone or compared with a pinned one. */
#include "safemap/exchange/ramp.h"
#include "safemap/tui/shared/cell_panel.h"
#include "safemap/tui/shared/comparison.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/views/rows.h"

static void draw_cell_line(const App *app, Rect line) {
    canvas_right(line, 0, 0, LOOK_FAINT, "Enter explains ");
    cell_title_draw(app, rect_part(line, 1, 0, 36, 1));
}

static void draw_welcome(Rect line) {
    static const char *const OFFERS[][2] = {
        {":learn", "a lesson"}, {"X", "the paper's example"}, {"safemap runs.csv", "your log"}};
    int x = line.width >= 80 ? canvas_put(line, 1, 0, LOOK_STRONG, "New here? ") : 0;
    for (size_t i = 0; i < COUNT_OF(OFFERS); i++)
        if (line.width >= 70 || i != 1)
            x = canvas_put(line, canvas_put(line, x + 1, 0, LOOK_ACCENT, "%s", OFFERS[i][0]), 0,
                           LOOK_PLAIN, " %s ", OFFERS[i][1]);
}

/* Of the cells that were just drawn. */
static bool is_of_one_colour(const App *app) {
    const Tiles *tiles = &app->grid->tiles[0];
    double least = INFINITY, most = -INFINITY;
    int count = tiles->window.columns * tiles->window.rows;
    for (const Tile *tile = tiles->tiles.items; tile < tiles->tiles.items + count; tile++) {
        if (!tile->known || tile->no_data)
            return false;
        double level = grid_level(app, FIELD_RISK, tile->value);
        least = fmin(least, level);
        most = fmax(most, level);
    }
    return count > 1 && most - least < 1.0 / RAMP_LEVELS;
}

static void draw_why_one_colour(App *app, Rect line) {
    double risk = app->grid->tiles[0].tiles.items[0].value;
    canvas_fill(line, theme_look(LOOK_PLAIN), " ");
    if (risk > 0.999)
        canvas_put(line, 1, 0, LOOK_WARNING, "All limits are 1. O shows the estimate.");
    else
        canvas_put(line, 1, 0, LOOK_FAINT, "All near %.2f. C refits the colours.", risk);
}

static void draw(App *app, Rect area) {
    if (app->welcoming)
        draw_welcome(rect_cut_bottom(&area, 1));
    if (app->comparison->mode == COMPARE_OFF) {
        if (panel_width(area))
            cell_panel_draw(app, canvas_side_panel(&area, panel_width(area)));
        else
            draw_cell_line(app, rect_cut_bottom(&area, 1));
        grid_draw_with_legend(app, area);
        if (app_workspace(app)->verdict_current && is_of_one_colour(app))
            draw_why_one_colour(app, rect_cut_bottom(&area, 1));
        return;
    }
    comparison_draw_line(app, rect_cut_top(&area, 1));
    if (app->comparison->mode == COMPARE_DIFFERENCE) {
        grid_draw_with_legend(app, area);
        return;
    }
    Rect legend = rect_cut_bottom(&area, 1), now = rect_cut_right(&area, area.width / 2);
    area.width = now.width;
    grid_draw(app, area, (GridOptions){FIELD_PINNED, true, "pinned", NULL});
    grid_draw(app, now, (GridOptions){FIELD_RISK, false, "now", NULL});
    grid_draw_legend(app, legend, FIELD_RISK);
}

static void pin(App *app) {
    comparison_pin(app);
    app->grid->range_revision = 0; /* the scale of differences must be found */
    app_say(app, LOOK_PLAIN,
            "Pinned. Change something; c again shows the difference, and once more unpins.");
}

static void compare(App *app, int which) {
    (void)which;
    if (app->comparison->mode == COMPARE_BESIDE)
        app->comparison->mode = COMPARE_DIFFERENCE;
    else if (app->comparison->mode == COMPARE_DIFFERENCE)
        comparison_drop(app);
    else if (workspace_work(app_workspace(app), clock_now() + 0.005) ||
             app_workspace(app)->verdict_current)
        pin(app);
    else
        app_say(app, LOOK_WARNING, "Still solving; pin when it is done.");
}

static void pin_estimate(App *app, int which) {
    Workspace *workspace = app_workspace(app);
    (void)which;
    if (!jobs_want(&workspace->jobs, JOB_SPLIT) &&
        !workspace_work(workspace, clock_now() + 0.005) &&
        !jobs_done(&workspace->jobs, JOB_SPLIT)) {
        app_say(app, LOOK_WARNING, "Still solving; ask again when it is done.");
        return;
    }
    comparison_drop(app);
    comparison_pin_risks(app, split_observed(&workspace->jobs.split, app_risks(app)),
                         string_copy("the estimate"));
    app->grid->range_revision = 0;
    app_say(app, LOOK_PLAIN,
            "On the left is the estimate, which allows for neither drift nor finite "
            "data. c shows the difference, and once more unpins.");
}

/* Each press takes one step along the path, so the panel explains every cell on the way. */
static void follow_path(App *app, int which) {
    Workspace *workspace = app_workspace(app);
    const Path *path = &workspace->jobs.path;
    const Model *model = app_model(app);
    (void)which;
    jobs_aim_at(&workspace->jobs, app->cell);
    workspace->jobs.wanted = 1U << JOB_PATH;
    if (!workspace_work(workspace, clock_now() + 0.008)) {
        cell_details_open(app, 0); /* which shows the path when it is found */
        return;
    }
    Text text = {0};
    ARRAY_EACH (way, path->waypoints)
        text_add_item(&text, " → ", names_at(&model->states, way->state));
    if (text.count)
        app_say(app, LOOK_PLAIN, "Likeliest path to failure in the worst case (%.3g): %s",
                exp(path->end.score), text.items);
    else
        app_say(app, LOOK_PLAIN, "No path leads from here to failure, even in the worst case.");
    if (path->waypoints.count > 2)
        app_select(app, (Cell){path->waypoints.items[1].step,
                               model->slots[path->waypoints.items[1].state]});
    ARRAY_FREE(text);
}

static const Binding BINDINGS[] = {
    {{KEY_RETURN, 'i'}, "Enter", "explain", "explain the cell in full", cell_details_open},
    {{'F'}, "F", "path", "follow the worst case's likeliest path to failure", follow_path},
    {{'c'},
     "c",
     "compare",
     "compare: pin this heatmap, then show the difference, then unpin",
     compare},
    {{'O'},
     "O",
     NULL,
     "pin the estimate, without drift or margins, beside the limits",
     pin_estimate},
    NO_MORE_BINDINGS,
};

const View HEATMAP_VIEW = {
    .name = "heatmap",
    .tab = "Heatmap",
    .draw = draw,
    .bindings = {BINDINGS, GRID_BINDINGS, CELL_ROWS_BINDINGS},
    .search = grid_search,
};
