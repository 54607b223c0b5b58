/* The heatmap, alone or compared with a pinned one. */
#include "safemap/base/number.h"
#include "safemap/tui/app.h"

void comparison_drop(App *app) {
    risks_free(&app->comparison.pinned);
    string_replace(&app->comparison.label, NULL);
    string_replace(&app->comparison.states, NULL);
    app->comparison.mode = COMPARE_OFF;
}

static char *living_names(const Model *model) {
    Text names = {0};
    for (int slot = 0; slot < model_living_count(model); slot++)
        text_addf(&names, "%s\x1f", model_slot_name(model, slot));
    return text_release(&names);
}

void comparison_check(App *app) {
    if (app->comparison.mode == COMPARE_OFF)
        return;
    char *states = living_names(&app_workspace(app)->system->model);
    if (!string_equal(states, app->comparison.states)) {
        comparison_drop(app);
        app_say(app, LOOK_WARNING, "The pinned heatmap was dropped, as the states have changed.");
    }
    free(states);
}

int panel_width(Rect area) {
    return area.width >= 130 ? 52 : area.width >= 100 ? 38 : area.width >= 72 ? 33 : 0;
}

void comparison_draw_line(App *app, Rect line) {
    const Comparison *comparison = &app->comparison;
    const Settings *settings = &app_problem(app)->settings;
    int x = canvas_put(line, 1, 0, LOOK_STRONG, "%s at t=%d: ", app->cell_state, app->cell.step);
    if (app->cell.step < comparison->pinned.horizon) {
        double before = risks_at(&comparison->pinned, app->cell),
               now = risks_at(app_risks(app), app->cell);
        bool crossed = verdict_exceeds(settings, before) != verdict_exceeds(settings, now);
        x = canvas_put(line, x, 0, crossed ? LOOK_WARNING : LOOK_PLAIN, "%s → %s (%+.4f)%s",
                       number_risk(before).text, number_risk(now).text, now - before,
                       crossed ? " crossed p" : "");
    }
    canvas_put(line, x + 2, 0, LOOK_FAINT, "pinned: %s", comparison->label);
}

void heatmap_draw_beside_panel(App *app, Rect area) {
    Field field = app->comparison.mode == COMPARE_DIFFERENCE ? FIELD_DIFFERENCE : FIELD_RISK;
    Rect legend = rect_cut_bottom(&area, 1);
    grid_draw(app, area, (GridOptions){.field = field});
    grid_draw_legend(app, legend, field);
}

static void draw_cell_line(const App *app, Rect line) {
    canvas_right(line, 0, 0, LOOK_FAINT, "Enter explains ");
    cell_title_draw(app, rect_part(line, 1, 0, 36, 1));
}

static void draw(App *app, Rect area) {
    if (app->comparison.mode == COMPARE_OFF) {
        if (panel_width(area))
            cell_panel_draw(app, canvas_side_panel(&area, panel_width(area)));
        else
            draw_cell_line(app, rect_cut_bottom(&area, 1));
        heatmap_draw_beside_panel(app, area);
        return;
    }
    comparison_draw_line(app, rect_cut_top(&area, 1));
    if (app->comparison.mode == COMPARE_DIFFERENCE) {
        heatmap_draw_beside_panel(app, area);
        return;
    }
    Rect legend = rect_cut_bottom(&area, 1), now = rect_cut_right(&area, area.width / 2);
    area.width = now.width;
    grid_draw(app, area, (GridOptions){FIELD_PINNED, true, "pinned", NULL});
    grid_draw(app, now, (GridOptions){FIELD_RISK, false, "now", NULL});
    grid_draw_legend(app, legend, FIELD_RISK);
}

static void pin(App *app) {
    Comparison *comparison = &app->comparison;
    const Settings *settings = &app_problem(app)->settings;
    char *policy = workspace_policy_name(app_workspace(app));
    risks_copy(&comparison->pinned, app_risks(app));
    comparison->label = string_format(
        "δ %g, %s, policy %s", settings->delta,
        settings->source == FROM_LOGS ? BOUND_NAMES[settings->bound] : "model", policy);
    comparison->states = living_names(app_model(app));
    comparison->mode = COMPARE_BESIDE;
    comparison->serial++;
    app->grid.range_revision = 0;
    app_say(app, LOOK_PLAIN,
            "Pinned. Change something; c again shows the difference, and once more unpins.");
    free(policy);
}

static void compare(App *app, int which) {
    (void)which;
    if (app->comparison.mode == COMPARE_BESIDE)
        app->comparison.mode = COMPARE_DIFFERENCE;
    else if (app->comparison.mode == COMPARE_DIFFERENCE)
        comparison_drop(app);
    else if (workspace_work(app_workspace(app), clock_now() + 0.005) ||
             app_workspace(app)->verdict_current)
        pin(app);
    else
        app_say(app, LOOK_WARNING, "Still solving; pin when it is done.");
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
    NO_MORE_BINDINGS,
};

const View HEATMAP_VIEW = {"heatmap", 1, draw, {BINDINGS, GRID_BINDINGS}, grid_search, false};
