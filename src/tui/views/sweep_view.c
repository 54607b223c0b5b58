/* The risk along one setting, as a plot. */
#include "safemap/base/number.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/widgets/plot.h"

#include <ctype.h>

static const Page AXES[SWEEP_AXES + 1] = {
    [OVER_DELTA] = {"δ", NULL},
    [OVER_BETA] = {"β", NULL},
    [OVER_HORIZON] = {"horizon", "the horizon"},
    [OVER_SAMPLES] = {"data", "the amount of data"},
};
static const char *const MEASURE_NAMES[MEASURES] = {"worst", "start", "cell"};

enum { POINTS = 51, MOST_SERIES = MAX((int)BOUNDS, (int)MEASURES), MARK_PLACES = 5 };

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

typedef struct {
    SweepAxis axis;
    int curves; /* which of the measures is shown for all bounds; after the last, all for one */
    int zoom;
    double cursor; /* a value on the axis; NAN for the present one */
} SweepState;

extern const View SWEEP_VIEW;

static SweepState *state_of(const App *app) {
    return app_view_state(app, &SWEEP_VIEW);
}

static char initial_of(const Series *series) {
    return (char)toupper((unsigned char)series->name[0]);
}

typedef struct {
    Measure items[MEASURES];
    int count;
} Measures;

/* Those that the model has, with the one that the verdict judges first. */
static Measures measures_of(const App *app) {
    Measures measures = {{sweep_judged_measure(&app_problem(app)->settings)}, 1};
    for (Measure measure = 0; measure < MEASURES; measure++)
        if (measure != measures.items[0] &&
            (measure != MEASURE_START || app_model(app)->start.count))
            measures.items[measures.count++] = measure;
    return measures;
}

static bool compares_bounds(const App *app) {
    return state_of(app)->curves < measures_of(app).count && problem_from_logs(app_problem(app));
}

static SweepPlan plan_of(const App *app) {
    SweepPlan plan = sweep_plan(app_problem(app), state_of(app)->axis);
    double factor = pow(2, state_of(app)->zoom);
    if (plan.axis == OVER_DELTA)
        plan.to = fmin(1, plan.to * factor);
    else if (plan.axis == OVER_HORIZON)
        plan.to = CLAMP(round(plan.to * factor), 2, sweep_longest_horizon(app_problem(app)));
    else if (plan.axis == OVER_SAMPLES)
        plan.to = fmax(1, plan.to * pow(10, state_of(app)->zoom));
    plan.points = POINTS;
    plan.cell = app->cell;
    if (problem_from_logs(app_problem(app)))
        plan.bounds = sweep_all_bounds(app_problem(app));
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
        position_of(&sweep->plan, isnan(state_of(app)->cursor)
                                      ? sweep_present_value(app_problem(app), sweep->plan.axis)
                                      : state_of(app)->cursor);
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

static double round_top(double most) {
    double decade = pow(10, floor(log10(most)));
    if (most <= 2 * decade)
        return 2 * decade;
    return (most <= 4 * decade ? 4 : 10) * decade;
}

static Chart chart_of(const App *app, const Sweep *sweep) {
    Chart chart = {.sweep = sweep, .cursor = cursor_of(app, sweep)};
    Measures measures = measures_of(app);
    for (Bound bound = 0; compares_bounds(app) && bound < BOUNDS; bound++)
        if (sweep->plan.bounds & 1U << bound)
            chart.series[chart.count++] =
                (Series){bound, measures.items[state_of(app)->curves], BOUND_NAMES[bound]};
    for (int i = 0; !compares_bounds(app) && i < measures.count; i++)
        chart.series[chart.count++] = (Series){app_problem(app)->settings.bound, measures.items[i],
                                               MEASURE_NAMES[measures.items[i]]};
    double most = fmax(app_problem(app)->settings.threshold, 1e-12);
    ARRAY_EACH (point, sweep->points)
        for (int i = 0; i < chart.count; i++)
            most = fmax(most, point->risk[chart.series[i].bound][chart.series[i].measure]);

    chart.top = fmin(1, round_top(most));
    return chart;
}

static void pick_point(App *app, const Hotspot *spot, int x, int y) {
    const Sweep *sweep = sweep_of(app);
    (void)y;
    if (sweep)
        state_of(app)->cursor = sweep->points
                                    .items[lround((double)x / MAX(spot->area.width - 1, 1) *
                                                  (double)(sweep->points.count - 1))]
                                    .x;
}

static void draw_curve(Plot *plot, const Chart *chart, int number) {
    const Series *series = &chart->series[number];
    const SweepPoint *previous = NULL;
    plot_curve(plot, (Pen){theme_series(number), initial_of(series)});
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
    char label[48];
    snprintf(label, sizeof label, "threshold %g ", threshold);
    if (!isnan(threshold))
        plot_guide_across(&plot, threshold / chart->top, LOOK_DANGER, label);
    plot_finish(&plot);
    /* Each curve carries its initial, for those who see no colour. */
    for (int i = 0; i < chart->count; i++) {
        size_t place = (size_t)i % MARK_PLACES;
        const SweepPoint *point =
            &sweep->points.items[sweep->points.count * (2 * place + 1) / (2 * MARK_PLACES + 1)];
        double risk = point->risk[chart->series[i].bound][chart->series[i].measure];
        if (!isnan(risk))
            plot_mark(&plot, position_of(plan, point->x), risk / chart->top, theme_series(i),
                      (char[]){initial_of(&chart->series[i]), '\0'});
    }
    snprintf(label, sizeof label, "now %s",
             spell_x(plan->axis, sweep_present_value(app_problem(app), plan->axis)).text);
    if (present >= 0 && present <= 1)
        plot_label(&plot, present, LOOK_FAINT, label);
    plot_label(&plot, 0, LOOK_FAINT, spell_x(plan->axis, plan->from).text);
    plot_label(&plot, 1, LOOK_FAINT, spell_x(plan->axis, plan->to).text);
    app_add_hotspot(app, (Hotspot){plot.area, pick_point, .drags = true});
}

static void draw_readout(App *app, Rect panel, const Chart *chart) {
    const SweepPoint *point = &chart->sweep->points.items[chart->cursor];
    SweepAxis axis = chart->sweep->plan.axis;
    canvas_put(panel, 0, 0, LOOK_STRONG, "%s %s", AXES[axis].label, spell_x(axis, point->x).text);
    canvas_put(panel, 0, 1, LOOK_FAINT, "judged: %s risk",
               MEASURE_NAMES[sweep_judged_measure(&app_problem(app)->settings)]);
    if (compares_bounds(app))
        canvas_put(panel, 0, 2, LOOK_PLAIN, "plotted: %s risk",
                   MEASURE_NAMES[chart->series[0].measure]);
    for (int i = 0; i < chart->count; i++) {
        double risk = point->risk[chart->series[i].bound][chart->series[i].measure];
        canvas_put(panel, 0, 3 + i, theme_series(i), "%c %s", initial_of(&chart->series[i]),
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
            if (!isnan(risk[measure])) {
                int x = canvas_put(panel, 0, y, LOOK_PLAIN, "%s", MEASURE_NAMES[measure]);
                canvas_right(panel, x, y++, LOOK_PLAIN, "%s ", number_risk(risk[measure]).text);
            }
    }
    canvas_put(panel, 0, y++, LOOK_FAINT, "cell: %s, t=%d", app->cell_state, app->cell.step);
    if (axis == OVER_HORIZON && app_problem(app)->settings.unbounded &&
        risks_solved(app_risks(app)))
        canvas_put(panel, 0, y++, LOOK_PLAIN, "unbounded: %s",
                   number_risk(risks_at(app_risks(app), app->cell)).text);
    if (axis == OVER_SAMPLES)
        canvas_paragraph(panel, y + 1, LOOK_WARNING, "A forecast at today's frequencies.");
}

static void draw(App *app, Rect area) {
    Rect pages = rect_cut_top(&area, 1);
    const Sweep *sweep = sweep_of(app);
    tabs_draw_pages(app, pages);
    if (!sweep) {
        canvas_put(area, 2, 1, LOOK_PLAIN, "With source model, %s makes no difference.",
                   state_of(app)->axis == OVER_BETA ? "β" : "the amount of data");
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

static void move_cursor(App *app, int which) {
    const Sweep *sweep = sweep_of(app);
    Move move = move_of(which);
    if (sweep) {
        int at = cursor_of(app, sweep) + move.across - 5 * move.down;
        state_of(app)->cursor = sweep->points.items[CLAMP(at, 0, (int)sweep->points.count - 1)].x;
    }
}

static void adopt(App *app, int which) {
    static const Setting SETTINGS_BY_AXIS[] = {SETTING_DELTA, SETTING_BETA, SETTING_HORIZON};
    const Sweep *sweep = sweep_of(app);
    (void)which;
    if (!sweep)
        return;
    double x = sweep->points.items[cursor_of(app, sweep)].x;
    if (state_of(app)->axis == OVER_SAMPLES)
        app_say(
            app, LOOK_PLAIN,
            "That is %s samples in all. A forecast cannot be adopted: only logs give a verdict.",
            number_compact(
                x *
                system_accounts(app_workspace(app)->system, &app_problem(app)->settings).samples)
                .text);
    else
        app_set_number(app, SETTINGS_BY_AXIS[state_of(app)->axis], x);
    state_of(app)->cursor = state_of(app)->axis == OVER_SAMPLES ? x : (double)NAN;
}

static void next_series(App *app, int which) {
    SweepState *state = state_of(app);
    (void)which;
    state->curves = state->curves < measures_of(app).count ? state->curves + 1 : 0;
}

static void zoom(App *app, int which) {
    state_of(app)->zoom = CLAMP(state_of(app)->zoom - sign_of(which), -8, 4);
}

static const Binding BINDINGS[] = {
    NEXT_PAGE_BINDING("axis"),
    {ARROW_KEYS, "←→", "move", "move the cursor; ↑ and ↓ move it five points", move_cursor},
    {{KEY_RETURN}, "Enter", "adopt", "adopt the value under the cursor", adopt},
    {{'c'},
     "c",
     "curves",
     "the bounds' judged risk, then the others; then all for one bound",
     next_series},
    {{'z', 'Z'}, "z/Z", "range", "widen or narrow the range", zoom},
    NO_MORE_BINDINGS,
};

static void reset(App *app) {
    *state_of(app) = (SweepState){.cursor = NAN};
}

static int page(const App *app) {
    return (int)state_of(app)->axis;
}

static void turn_to(App *app, int axis) {
    SweepState *state = state_of(app);
    state->axis = (SweepAxis)axis;
    state->cursor = NAN;
    state->zoom = 0;
}

const View SWEEP_VIEW = {
    .name = "sweep",
    .tab = "Sweep",
    .state_size = sizeof(SweepState),
    .reset = reset,
    .draw = draw,
    .bindings = {BINDINGS},
    .pages = AXES,
    .page = page,
    .turn_to = turn_to,
};
