/* The backward recursion by hand: a cell or a column at a time, with its working. */
#include "safemap/base/number.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/tui/shared/cell_panel.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/widgets/plot.h"

typedef struct {
    int64_t revealed; /* how many cells have been computed */
} StepsState;

extern const View STEPS_VIEW;

static StepsState *steps_of(const App *app) {
    return app_view_state(app, &STEPS_VIEW);
}

static int64_t cell_count(const App *app) {
    return (int64_t)app_risks(app)->horizon * app_risks(app)->living;
}

/* The cell computed last; before the first, one that hides them all. */
static Cell frontier_of(const App *app) {
    const Risks *risks = app_risks(app);
    int64_t done = MIN(steps_of(app)->revealed, cell_count(app)) - 1;
    return done < 0 ? (Cell){risks->horizon - 1, -1}
                    : (Cell){risks->horizon - 1 - (int)(done / risks->living),
                             (int)(done % risks->living)};
}

static void add_term(Text *sum, double mass, double value) {
    if (mass > 5e-13)
        text_addf(sum, "%s%.3g×%.3g", sum->count ? " + " : "", mass, value);
}

static int draw_formula(const App *app, Rect area, const Backup *backup, const char *weight) {
    enum { MOST_TERMS = 4 };
    Text sum = {0};
    if (backup->successors.count <= MOST_TERMS) {
        ARRAY_EACH (successor, backup->successors)
            add_term(&sum, successor->worst, successor->value);
    } else {
        for (int class = ALL_UNSAFE; class >= ALL_GOALS; class --) {
            Successor total = backup_class_total(backup, app_model(app), class);
            add_term(&sum, total.worst, total.value);
        }
    }
    canvas_put(area,
               canvas_put(area, 0, 0, LOOK_STRONG, "S(%d, %s)", app->cell.step, app->cell_state), 0,
               LOOK_FAINT, " = Σ %s × next risk", weight);
    char *line = string_format(" = %s = %s", text_string(&sum), number_risk(backup->risk).text);
    int y = canvas_paragraph(area, 1, LOOK_STRONG, line);
    free(line);
    ARRAY_FREE(sum);
    return y;
}

static void draw_mass_bar(const App *app, Rect line, const Backup *backup, bool worst) {
    static const char *const CLASS_NAMES[] = {"unsafe", "living", "goal"};
    static const Look LOOKS_BY_CLASS[] = {LOOK_SERIES, LOOK_FAINT, LOOK_SERIES_2};
    int x = canvas_put(line, 0, 0, LOOK_FAINT, "%-6s",
                       worst ? CASE_NAMES[backup->best_case] : "seen"),
        width = line.width - x;
    double filled = worst || backup->best_case ? 0 : backup->unknown;
    for (int class = ALL_UNSAFE; class >= ALL_GOALS; class --) {
        Successor total = backup_class_total(backup, app_model(app), class);
        double mass = worst ? total.worst : total.seen;
        int start = (int)lround(filled * width);
        filled += mass;
        int end = (int)lround(filled * width);
        Rect part = rect_part(line, x + start, 0, end - start, 1);
        Style style = theme_look(LOOKS_BY_CLASS[-1 - class]);
        char label[32];
        canvas_fill(part, style, class == ALL_LIVING && !theme_has_colour() ? "=" : "█");
        style.attributes = A_REVERSE;
        int length = snprintf(label, sizeof label, "%s %.2f", CLASS_NAMES[-1 - class], mass);
        if (length >= part.width)
            length = snprintf(label, sizeof label, "%.2f", mass);
        if (length <= part.width)
            canvas_styled(part, (part.width - length) / 2, 0, style, label);
    }
}

static void draw_dual(const App *app, Rect area, const Backup *backup) {
    enum { SEGMENTS = 100 };
    double radius = ball_radius(backup, app_problem(app)), lambda = dual_lambda(backup, radius),
           low = dual_at(backup, radius, lambda), widest = 1.25;
    double high =
        fmax(fmax(dual_at(backup, radius, 0), dual_at(backup, radius, widest)), low + 0.01);
    Rect heading = rect_cut_top(&area, 1);
    canvas_right(heading,
                 canvas_put(heading, 0, 0, LOOK_FAINT, "dual r·λ + Σ p·max(%s, 1−λ)",
                            backup->best_case ? "1−v" : "v"),
                 0, LOOK_STRONG, "least at λ=%.3g", lambda);
    Plot plot = plot_begin(area, low, high);
    plot_curve(&plot, (Pen){LOOK_SERIES_2, '*'});
    for (int i = 0; i < SEGMENTS; i++)
        plot_line(&plot, (double)i / SEGMENTS,
                  (dual_at(backup, radius, widest * i / SEGMENTS) - low) / (high - low),
                  (i + 1.0) / SEGMENTS,
                  (dual_at(backup, radius, widest * (i + 1) / SEGMENTS) - low) / (high - low));
    plot_finish(&plot);
    plot_mark(&plot, lambda / widest, 0, LOOK_SERIES, "●");
    plot_label(&plot, 0, LOOK_FAINT, "λ=0");
    plot_label(&plot, 1 / widest, LOOK_FAINT, "1");
}

static void draw_move(const App *app, Rect line, const Backup *backup) {
    const Problem *problem = app_problem(app);
    if (problem_is_ball(problem))
        canvas_put(line, 0, 0, LOOK_PLAIN, "r = %s = %.4g moves, %s first",
                   problem_from_logs(problem) ? "δ + ρ" : "δ", ball_radius(backup, problem),
                   backup->best_case ? "riskiest" : "safest");
    else
        canvas_put(line, 0, 0, LOOK_PLAIN, "the %s take their limits, plus δ",
                   backup->best_case ? "safest" : "riskiest");
}

/* In a ball of radius 0 nothing moves: the step is a plain average, and has no dual to show. */
static void draw_working(App *app, Rect area) {
    const Problem *problem = app_problem(app);
    Backup backup = {0};
    backup_run(&backup, problem, app_risks(app), app->cell);
    bool tall = area.height >= 24, ball = problem_is_ball(problem),
         plain = ball && ball_radius(&backup, problem) == 0 && backup.unknown == 0,
         dual = ball && !plain;
    rect_cut_top(&area,
                 draw_formula(app, area, &backup, plain ? "chance" : CASE_NAMES[backup.best_case]) +
                     tall);
    if (!plain)
        draw_move(app, rect_cut_top(&area, 1), &backup);
    draw_mass_bar(app, rect_cut_top(&area, 1), &backup, false);
    if (!plain)
        draw_mass_bar(app, rect_cut_top(&area, 1), &backup, true);
    rect_cut_top(&area, area.height > 9);
    if (!dual || tall)
        successors_draw(
            app, rect_cut_top(&area, dual ? MIN((int)backup.successors.count + 2, 9) : area.height),
            &backup);
    if (dual && area.height >= 5)
        draw_dual(app, area, &backup);
    backup_free(&backup);
}

static void draw(App *app, Rect area) {
    Cell frontier = frontier_of(app);
    if (app->grid->sort != SORT_MODEL) {
        app->grid->sort = SORT_MODEL;
        grid_reset(app);
    }
    app_select(app, frontier);
    Rect panel = canvas_side_panel(&area, area.width * 3 / 5);
    canvas_put(rect_cut_bottom(&area, 1), 1, 0, LOOK_FAINT, "%s of %s cells",
               number_grouped((double)MIN(steps_of(app)->revealed, cell_count(app))).text,
               number_grouped((double)cell_count(app)).text);
    grid_draw(app, area, (GridOptions){.field = FIELD_RISK, .frontier = &frontier});
    if (frontier.slot < 0 && app_problem(app)->settings.unbounded) {
        canvas_paragraph(panel, 0, LOOK_PLAIN,
                         "There is no horizon to work back from. Each cell is the average of the "
                         "values in this same column. Space shows that for a cell.");
    } else if (frontier.slot < 0) {
        char *opening =
            string_format("The recursion runs backwards. At the horizon, t=%d, an unsafe state is "
                          "worth 1, a goal 0, and a living state %d. "
                          "Each cell is the worst average of the next step's values.",
                          app_risks(app)->horizon, app_problem(app)->settings.unsafe_at_horizon);
        canvas_paragraph(panel, canvas_paragraph(panel, 0, LOOK_PLAIN, opening) + 1, LOOK_ACCENT,
                         "Space computes a cell, Enter a column.");
        free(opening);
    } else if (frontier.step >= app_risks(app)->solved_from) {
        draw_working(app, panel);
    }
}

static void reveal(App *app, int64_t cells) {
    steps_of(app)->revealed = CLAMP(cells, 0, cell_count(app));
}

static void step_cell(App *app, int which) {
    reveal(app, MIN(steps_of(app)->revealed, cell_count(app)) - sign_of(which));
}

static void step_column(App *app, int which) {
    int living = app_risks(app)->living;
    reveal(app, (which < 3 ? steps_of(app)->revealed / living + 1
                           : (MIN(steps_of(app)->revealed, cell_count(app)) - 1) / living) *
                    living);
}

static void jump(App *app, int which) {
    reveal(app, which % 2 ? INT64_MAX : 0);
}

static const Binding BINDINGS[] = {
    {{' ', KEY_BACKSPACE, KEY_DOWN, KEY_UP, 'j', 'k'},
     "Space",
     "cell",
     "compute the next cell; Backspace takes it back",
     step_cell},
    {{KEY_RETURN, KEY_LEFT, 'h', KEY_RIGHT, 'l'},
     "Enter",
     "column",
     "compute the rest of the column; → takes it back",
     step_column},
    {{KEY_HOME, KEY_END, 'g', 'G'}, "g/G", "start/end", "start again, or compute everything", jump},
    NO_MORE_BINDINGS,
};

static void reset(App *app) {
    steps_of(app)->revealed = 0;
}

static char *lesson_fact(const App *app, const char *fact) {
    if (!string_equal(fact, "revealed"))
        return NULL;
    return string_format("%lld", (long long)steps_of(app)->revealed);
}

const View STEPS_VIEW = {
    .name = "steps",
    .tab = "Steps",
    .state_size = sizeof(StepsState),
    .reset = reset,
    .draw = draw,
    .bindings = {BINDINGS},
    .lesson_fact = lesson_fact,
};
