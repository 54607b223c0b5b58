/* The risk along one setting, as a plot. */
#include "safemap/base/number.h"
#include "safemap/tui/app.h"
#include "safemap/tui/plot.h"

static const char *const AXIS_LABELS[SWEEP_AXES] = {"δ", "β", "horizon", "data"},
                         *const MEASURE_NAMES[MEASURES] = {"worst", "start", "cell"};

enum { POINTS = 51, MOST_SERIES = 4 };

typedef struct {
    Bound bound;
    Measure measure;
    const char *name;
} Series;

typedef struct {
    const Sweep *sweep;
    Series series[MOST_SERIES];
    int count, cursor;
    double top; /* of the vertical axis */
} Chart;

static char initial_of(const Series *series) {
    return (char)(series->name[0] - 'a' + 'A');
}

static bool compares_bounds(const App *app) {
    return app->sweep.series < MEASURES && problem_from_logs(app_problem(app));
}

static SweepPlan plan_of(const App *app) {
    SweepPlan plan = sweep_plan(app_problem(app), app->sweep.axis);
    double factor = pow(2, app->sweep.zoom);
    if (plan.axis == OVER_DELTA)
        plan.to = fmin(1, plan.to * factor);
    else if (plan.axis == OVER_HORIZON)
        plan.to = CLAMP(round(plan.to * factor), 2, sweep_longest_horizon(app_problem(app)));
    else if (plan.axis == OVER_SAMPLES)
        plan.to = fmax(1, plan.to * pow(10, app->sweep.zoom));
    plan.points = POINTS;
    plan.cell = app->cell;
    if (problem_from_logs(app_problem(app)))
        plan.bounds = (1U << BOUNDS) - 1;
    return plan;
}

static double position_of(const SweepPlan *plan, double x) {
    if (plan->to == plan->from)
        return 0;
    return sweep_is_logarithmic(plan->axis) ? log(x / plan->from) / log(plan->to / plan->from)
                                            : (x - plan->from) / (plan->to - plan->from);
}

/* NULL until the sweep has been laid out for the present plan. */
static const Sweep *sweep_of(App *app) {
    Jobs *jobs = &app_workspace(app)->jobs;
    SweepPlan plan = plan_of(app);
    Error error;
    if (!sweep_check(&plan, app_problem(app), &error))
        return NULL;
    jobs_plan_sweep(jobs, plan);
    jobs_want(jobs, JOB_SWEEP);
    jobs_lay_out_sweep(jobs, app_workspace(app)->system, app_problem(app));
    return &jobs->sweep;
}

static int cursor_of(const App *app, const Sweep *sweep) {
    double wanted =
        position_of(&sweep->plan, isnan(app->sweep.cursor)
                                      ? sweep_present_value(app_problem(app), sweep->plan.axis)
                                      : app->sweep.cursor);
    size_t at = 0;
    while (at + 1 < sweep->points.count &&
           position_of(&sweep->plan, sweep->points.items[at].x) +
                   position_of(&sweep->plan, sweep->points.items[at + 1].x) <
               2 * wanted)
        at++;
    return (int)at;
}

static Digits spell_x(SweepAxis axis, double x) {
    Digits digits;
    snprintf(digits.text, sizeof digits.text, axis == OVER_SAMPLES ? "×%g" : "%g", x);
    return digits;
}

static Chart chart_of(const App *app, const Sweep *sweep) {
    Chart chart = {.sweep = sweep, .cursor = cursor_of(app, sweep)};
    for (int i = 0; i < (compares_bounds(app) ? BOUNDS : MEASURES); i++)
        if (compares_bounds(app))
            chart.series[chart.count++] =
                (Series){(Bound)i, (Measure)app->sweep.series, BOUND_NAMES[i]};
        else if (i != MEASURE_START || app_model(app)->start.count)
            chart.series[chart.count++] =
                (Series){app_problem(app)->settings.bound, (Measure)i, MEASURE_NAMES[i]};
    double most = fmax(app_problem(app)->settings.threshold, 1e-12);
    ARRAY_EACH (point, sweep->points)
        for (int i = 0; i < chart.count; i++)
            most = fmax(most, point->risk[chart.series[i].bound][chart.series[i].measure]);
    double decade = pow(10, floor(log10(most)));
    chart.top = fmin(1, decade * (most <= 2 * decade ? 2 : most <= 4 * decade ? 4 : 10));
    return chart;
}

static void pick_point(App *app, const Hotspot *spot, int x, int y) {
    const Sweep *sweep = sweep_of(app);
    (void)y;
    if (sweep)
        app->sweep.cursor = sweep->points
                                .items[lround((double)x / MAX(spot->area.width - 1, 1) *
                                              (double)(sweep->points.count - 1))]
                                .x;
}

static void draw_curve(Plot *plot, const Chart *chart, int number) {
    const Series *series = &chart->series[number];
    const SweepPoint *previous = NULL;
    plot_curve(plot, (Pen){LOOK_SERIES + (Look)number, initial_of(series)});
    ARRAY_EACH (point, chart->sweep->points) {
        if (isnan(point->risk[series->bound][series->measure]))
            continue;
        previous = previous ? previous : point;
        plot_line(plot, position_of(&chart->sweep->plan, previous->x),
                  previous->risk[series->bound][series->measure] / chart->top,
                  position_of(&chart->sweep->plan, point->x),
                  point->risk[series->bound][series->measure] / chart->top);
        previous = point;
    }
}

static void draw_plot(App *app, Rect area, const Chart *chart) {
    const Sweep *sweep = chart->sweep;
    const SweepPlan *plan = &sweep->plan;
    double threshold = app_problem(app)->settings.threshold,
           present = position_of(plan, sweep_present_value(app_problem(app), plan->axis));
    double cursor = position_of(plan, sweep->points.items[chart->cursor].x);
    Plot plot = plot_begin(area, 0, chart->top);

    if (present >= 0 && present <= 1)
        plot_guide_down(&plot, present, LOOK_FAINT, "┆");
    plot_guide_down(&plot, cursor, LOOK_STRONG, "│");
    for (int i = chart->count - 1; i >= 0; i--)
        draw_curve(&plot, chart, i);
    char label[40];
    snprintf(label, sizeof label, "threshold %g ", threshold);
    if (!isnan(threshold))
        plot_guide_across(&plot, threshold / chart->top, LOOK_DANGER, label);
    plot_finish(&plot);
    /* Each curve carries its initial, for those who see no colour. */
    for (int i = 0; i < chart->count; i++) {
        const SweepPoint *point =
            &sweep->points.items[sweep->points.count * (size_t)(2 * i + 1) / 11];
        double risk = point->risk[chart->series[i].bound][chart->series[i].measure];
        if (!isnan(risk))
            plot_mark(&plot, position_of(plan, point->x), risk / chart->top, LOOK_SERIES + (Look)i,
                      (char[]){initial_of(&chart->series[i]), '\0'});
    }
    plot_label(&plot, 0, LOOK_FAINT, spell_x(plan->axis, plan->from).text);
    plot_label(&plot, 1, LOOK_FAINT, spell_x(plan->axis, plan->to).text);
    if (present >= 0 && present <= 1)
        plot_label(&plot, present, LOOK_FAINT, " now ");
    app_add_hotspot(app, (Hotspot){plot.area, pick_point, .drags = true});
}

static void draw_readout(App *app, Rect panel, const Chart *chart) {
    const SweepPoint *point = &chart->sweep->points.items[chart->cursor];
    SweepAxis axis = chart->sweep->plan.axis;
    canvas_put(panel, 0, 0, LOOK_STRONG, "%s %s", AXIS_LABELS[axis], spell_x(axis, point->x).text);
    canvas_put(panel, 0, 2, LOOK_FAINT, "%s%s",
               compares_bounds(app) ? MEASURE_NAMES[app->sweep.series] : "",
               compares_bounds(app) ? " risk" : "risk");
    for (int i = 0; i < chart->count; i++) {
        double risk = point->risk[chart->series[i].bound][chart->series[i].measure];
        canvas_put(panel, 0, 3 + i, LOOK_SERIES + (Look)i, "%c %s", initial_of(&chart->series[i]),
                   chart->series[i].name);
        canvas_right(panel, 0, 3 + i, LOOK_PLAIN, "%s%c",
                     isnan(risk) ? "…" : number_risk(risk).text,
                     verdict_exceeds(&app_problem(app)->settings, risk) ? '!' : ' ');
    }
    int y = 4 + chart->count;
    if (compares_bounds(app)) {
        const double *risk = point->risk[app_problem(app)->settings.bound];
        canvas_put(panel, 0, y++, LOOK_FAINT, "with %s",
                   BOUND_NAMES[app_problem(app)->settings.bound]);
        for (Measure measure = 0; measure < MEASURES; measure++)
            if (!isnan(risk[measure]))
                canvas_right(panel,
                             canvas_put(panel, 0, y, LOOK_PLAIN, "%s", MEASURE_NAMES[measure]), y,
                             LOOK_PLAIN, "%s ", number_risk(risk[measure]).text),
                    y++;
    }
    canvas_put(panel, 0, y++, LOOK_FAINT, "cell: %s, t=%d", app->cell_state, app->cell.step);
    if (axis == OVER_SAMPLES)
        canvas_paragraph(panel, y + 1, LOOK_WARNING, "A forecast at today's frequencies.");
}

static void pick_axis(App *app, const Hotspot *spot, int x, int y) {
    (void)x, (void)y;
    app->sweep.axis = (SweepAxis)MIN(spot->argument, SWEEP_AXES - 1);
    app->sweep.cursor = NAN;
    app->sweep.zoom = 0;
    app_show(app, spot->argument == SWEEP_AXES ? &TRIALS_VIEW : &SWEEP_VIEW);
}

static int page_of(const App *app) {
    return app->view == &TRIALS_VIEW ? SWEEP_AXES : (int)app->sweep.axis;
}

void sweep_draw_pages(App *app, Rect line) {
    for (int page = 0, x = 1; page <= SWEEP_AXES; page++) {
        int start = x;
        x = canvas_put(line, x, 0, page == page_of(app) ? LOOK_SELECTED : LOOK_FAINT, " %s ",
                       page < SWEEP_AXES ? AXIS_LABELS[page] : "coverage");
        app_add_hotspot(
            app, (Hotspot){rect_part(line, start, 0, x - start, 1), pick_axis, .argument = page});
    }
}

static void draw(App *app, Rect area) {
    Rect pages = rect_cut_top(&area, 1);
    const Sweep *sweep = sweep_of(app);
    sweep_draw_pages(app, pages);
    if (!sweep) {
        canvas_put(area, 2, 1, LOOK_PLAIN, "With source model, %s makes no difference.",
                   app->sweep.axis == OVER_BETA ? "β" : "the amount of data");
        return;
    }
    if (!jobs_want(&app_workspace(app)->jobs, JOB_SWEEP))
        canvas_right(pages, 0, 0, LOOK_FAINT, "refining %zu%% ",
                     100 * sweep->finished / (sweep->order.count * BOUNDS));
    Chart chart = chart_of(app, sweep);
    draw_readout(app, canvas_side_panel(&area, area.width >= 100 ? 28 : 23), &chart);
    area.width--;
    draw_plot(app, area, &chart);
}

static void next_page(App *app, int which) {
    pick_axis(app,
              &(Hotspot){.argument = (page_of(app) + (which ? SWEEP_AXES : 1)) % (SWEEP_AXES + 1)},
              0, 0);
}

static void move_cursor(App *app, int which) {
    const Sweep *sweep = sweep_of(app);
    Move move = move_of(which);
    if (sweep) {
        int at = cursor_of(app, sweep) + move.across - 5 * move.down;
        app->sweep.cursor = sweep->points.items[CLAMP(at, 0, (int)sweep->points.count - 1)].x;
    }
}

static void adopt(App *app, int which) {
    static const Setting SETTINGS_BY_AXIS[] = {SETTING_DELTA, SETTING_BETA, SETTING_HORIZON};
    const Sweep *sweep = sweep_of(app);
    (void)which;
    if (!sweep)
        return;
    double x = sweep->points.items[cursor_of(app, sweep)].x;
    if (app->sweep.axis == OVER_SAMPLES)
        app_say(
            app, LOOK_PLAIN,
            "That is %s samples in all. A forecast cannot be adopted: only logs give a verdict.",
            number_compact(
                x *
                system_accounts(app_workspace(app)->system, &app_problem(app)->settings).samples)
                .text);
    else
        keys_set_number(app, SETTINGS_BY_AXIS[app->sweep.axis], x);
    app->sweep.cursor = app->sweep.axis == OVER_SAMPLES ? x : (double)NAN;
}

static void next_series(App *app, int which) {
    (void)which;
    app->sweep.series = (app->sweep.series + 1) % (MEASURES + 1);
    if (app->sweep.series == MEASURE_START && !app_model(app)->start.count)
        app->sweep.series++;
}

static void zoom(App *app, int which) {
    app->sweep.zoom = CLAMP(app->sweep.zoom - sign_of(which), -8, 4);
}

const Binding SWEEP_PAGE_BINDINGS[] = {
    {{KEY_TAB, KEY_BTAB},
     "Tab",
     "axis",
     "next page: δ, β, the horizon, the amount of data, coverage",
     next_page},
    NO_MORE_BINDINGS,
};

static const Binding BINDINGS[] = {
    {ARROW_KEYS, "←→", "move", "move the cursor; ↑ and ↓ move it five points", move_cursor},
    {{KEY_RETURN}, "Enter", "adopt", "adopt the value under the cursor", adopt},
    {{'c'},
     "c",
     "curves",
     "the bounds' worst, start or cell risk; then all three for one bound",
     next_series},
    {{'z', 'Z'}, "z/Z", "range", "widen or narrow the range", zoom},
    NO_MORE_BINDINGS,
};

const View SWEEP_VIEW = {"sweep", 4, draw, {SWEEP_PAGE_BINDINGS, BINDINGS}, NULL, false};
