#include "safemap/tui/shared/cell_panel.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_reading.h"
#include "safemap/words/describe_replay.h"

int panel_width(Rect area) {
    if (area.width >= 130)
        return 52;
    if (area.width >= 100)
        return 38;
    return area.width >= 72 ? 33 : 0;
}

static int draw_part(Rect area, int y, const char *label, double value, double before, Look look) {
    before += fmin(value, 0);
    value = fabs(value);
    int x = canvas_put(area, 0, y, LOOK_PLAIN, "%-10s%.4f ", label, value), width = area.width - x,
        start = (int)lround(before * width);
    if (width > 0)
        canvas_bar(rect_part(area, x + start, y, width, 1), value * width / MAX(width - start, 1),
                   look);
    return y + 1;
}

static int draw_split(App *app, Rect area, int y) {
    Workspace *workspace = app_workspace(app);
    bool best = app_problem(app)->settings.best_case;
    const char *labels[] = {"observed", best ? "- drift" : "+ drift",
                            best ? "- samples" : "+ samples"};
    if (!jobs_want(&workspace->jobs, JOB_SPLIT)) {
        for (size_t i = 0; i < COUNT_OF(labels); i++)
            canvas_put(area, 0, y++, LOOK_FAINT, "%-10s…", labels[i]);
        return y;
    }
    RiskParts parts = split_at(&workspace->jobs.split, app_risks(app), app->cell);
    y = draw_part(area, y, labels[0], parts.observed, 0, LOOK_SERIES_2);
    y = draw_part(area, y, labels[1], parts.drift, parts.observed, LOOK_SERIES);
    return draw_part(area, y, labels[2], parts.sampling, parts.observed + parts.drift,
                     LOOK_SERIES_3);
}

static int draw_radius(const App *app, Rect area, int y, const Backup *backup) {
    const Problem *problem = app_problem(app);
    double radius = ball_radius(backup, problem);
    bool ball = problem_is_ball(problem), logs = problem_from_logs(problem);
    if (ball)
        canvas_put(area, 0, y++, LOOK_PLAIN, "may shift %.4f of the mass", radius);
    else if (logs)
        canvas_put(area, 0, y++, LOOK_PLAIN, "never seen: up to %.4f", backup->margin);
    int x = logs ? canvas_put(area, 0, y, LOOK_PLAIN, "%s seen from here  ",
                              number_compact(parts_samples(&backup->parts)).text)
                 : 0;
    if (backup->unknown > 0 && !canvas_right(area, x, y, LOOK_WARNING, "no data"))
        canvas_put(area, 0, ++y, LOOK_WARNING, "no data");
    return y + (logs || backup->unknown > 0);
}

static int draw_replay(App *app, Rect area, int y) {
    ReplayAccount account;
    if (!solver_replay_account(&app_workspace(app)->solver, app->cell, &account)) {
        canvas_put(area, 0, y, LOOK_FAINT, "by tight, until replayed");
        return y + 1;
    }
    canvas_put(area, 0, y++, LOOK_PLAIN, "by %s; %s runs",
               replay_gave_risk(app_problem(app), &account) ? "replay" : "tight",
               number_compact(account.runs).text);
    if (account.stranded <= account.runs / 100) /* too few to matter */
        return y;
    char *place = describe_shortage(app_model(app), account.shortages[0]);
    canvas_put(area, 0, y++, LOOK_PLAIN, "%s ran out of data, mostly in",
               number_compact(account.stranded).text);
    canvas_put(area, 2, y++, LOOK_PLAIN, "%s", place);
    free(place);
    return y;
}

/* .30, or 0.3000 where there is room. */
static Digits brief(double probability, bool wide) {
    Digits digits;
    snprintf(digits.text, sizeof digits.text, wide ? "%.4f" : "%.2f", probability);
    if (!wide)
        snprintf(digits.text, sizeof digits.text, probability >= 0.995 ? "1.0" : ".%02.0f",
                 probability * 100);
    return digits;
}

static void draw_successor(const App *app, Rect line, const Backup *backup,
                           const Successor *successor, const char *name) {
    bool wide = line.width >= 46;
    Entry interval = backup_interval(backup, app_problem(app), successor->state);
    Rect numbers = rect_cut_right(&line, wide ? 32 : 21);
    double moved = successor->worst - successor->seen;
    int end = canvas_put(line, 0, 0, successor->state < 0 ? LOOK_STRONG : LOOK_PLAIN, "%s", name);
    if (successor->state >= 0 && !model_is_living(app_model(app), successor->state) &&
        end + 7 <= line.width)
        canvas_put(line, end + 1, 0, LOOK_FAINT, successor->unsafe ? "unsafe" : "goal");
    int x = canvas_put(numbers, 1, 0, LOOK_PLAIN, "%s", brief(successor->seen, wide).text);
    x = canvas_put(numbers, x + 2, 0, LOOK_PLAIN, "%s–%s", brief(interval.low, wide).text,
                   brief(interval.high, wide).text);
    x = canvas_put(numbers, x + (wide ? 1 : 2), 0, LOOK_PLAIN, "%s",
                   brief(successor->worst, wide).text);
    if (fabs(moved) > 5e-5)
        canvas_put(numbers, x + 1, 0, moved > 0 ? LOOK_SERIES : LOOK_SERIES_2,
                   moved > 0 ? "▲" : "▼");
}

static int order_by_mass(const void *a, const void *b) {
    const Successor *left = a, *right = b;
    double own = round(1e4 * fmax(left->seen, left->worst)),
           other = round(1e4 * fmax(right->seen, right->worst));
    return own != other ? COMPARE(other, own) : COMPARE(left->state, right->state);
}

void successors_draw(App *app, Rect area, const Backup *backup) {
    static const char *const CLASSES[] = {"all unsafe", "all living", "all goals"};
    const Model *model = app_model(app);
    Rect heading = rect_cut_top(&area, 1);
    canvas_put(heading, 0, 0, LOOK_FAINT, "next");
    canvas_right(heading, 0, 0, LOOK_FAINT,
                 area.width >= 46 ? "  seen       interval  %5s   " : "seen interval %5s  ",
                 CASE_NAMES[backup->best_case]);
    Backup ordered = *backup;
    ARRAY_COPY(ordered.successors, backup->successors);
    if ((int)backup->successors.count > area.height) {
        for (int class = ALL_UNSAFE;
             class >= (model->goal.count || backup->best_case ? ALL_GOALS : ALL_LIVING); class --) {
            Successor total = backup_class_total(backup, model, class);
            draw_successor(app, rect_cut_top(&area, 1), backup, &total, CLASSES[-1 - class]);
        }
        ARRAY_SORT(ordered.successors, order_by_mass);
    }
    for (size_t i = 0; i < ordered.successors.count && area.height; i++) {
        const Successor *successor = &ordered.successors.items[i];
        if (area.height == 1 && i + 1 < ordered.successors.count)
            canvas_put(rect_cut_top(&area, 1), 0, 0, LOOK_FAINT, "and %zu more",
                       ordered.successors.count - i);
        else
            draw_successor(app, rect_cut_top(&area, 1), backup, successor,
                           successor_name(model, successor));
    }
    ARRAY_FREE(ordered.successors);
}

static void draw_over_time(const App *app, Rect line) {
    const Risks *risks = app_risks(app);
    int x = canvas_put(line, 0, 0, LOOK_FAINT, "over time "), room = MAX(line.width - x, 1);
    int marks = MIN(risks->horizon, room), repeat = MIN(room / marks, 3);
    for (int mark = 0; mark < marks; mark++) {
        int first = (int)((int64_t)mark * risks->horizon / marks),
            end = (int)((int64_t)(mark + 1) * risks->horizon / marks);
        double risk = 0;
        for (int step = first; step < end; step++)
            risk = fmax(risk, risks_at(risks, (Cell){step, app->cell.slot}));
        for (int i = 0; i < repeat; i++)
            x = canvas_put(line, x, 0,
                           app->cell.step >= first && app->cell.step < end ? LOOK_ACCENT
                                                                           : LOOK_FAINT,
                           "%s", canvas_spark(grid_level(app, FIELD_RISK, risk)));
    }
}

/* A mark for each doubling of the horizon, and one for the risk without any. */
static void draw_growth(App *app, Rect line) {
    Jobs *jobs = &app_workspace(app)->jobs;
    if (!jobs_want(jobs, JOB_GROWTH)) {
        canvas_put(line, 0, 0, LOOK_FAINT, "by horizon …");
        return;
    }
    int x = canvas_put(line, 0, 0, LOOK_FAINT, "T 1,2,4…%d ", 1 << (jobs->growth.points - 1));
    double risk = risks_at(app_risks(app), app->cell),
           top = fmax(risk, growth_at(&jobs->growth, app->cell.slot, 0));
    top = top > 0 ? top : 1;
    for (int point = 0; point < jobs->growth.points; point++)
        x = canvas_put(line, x, 0, LOOK_FAINT, "%s",
                       canvas_spark(growth_at(&jobs->growth, app->cell.slot, point) / top));
    canvas_put(line, x + 1, 0, LOOK_ACCENT, "%s %s", canvas_spark(risk / top),
               unicode_shows_ascii() ? "inf" : "∞");
}

static void draw_ends(App *app, Rect area) {
    Jobs *jobs = &app_workspace(app)->jobs;
    jobs_aim_at(jobs, app->cell);
    int x = canvas_put(area, 0, 0, LOOK_FAINT, "ends ");
    if (jobs_want(jobs, JOB_ENDS))
        canvas_put(area, x, 0, LOOK_PLAIN, "goal %s  living %s",
                   brief(jobs->ends.ends.goal, area.width >= 46).text,
                   brief(jobs->ends.ends.living, area.width >= 46).text);
}

/* Takes a line only where the logs have episodes from this cell. */
static void draw_episodes(App *app, Rect *area) {
    EpisodeShare share = workspace_episode_share(app_workspace(app), app->cell);
    if (!share.episodes)
        return;
    Rect line = rect_cut_bottom(area, 1);
    canvas_put(line, canvas_put(line, 0, 0, LOOK_FAINT, "episodes failed "), 0, LOOK_PLAIN,
               "%s of %s", brief(share.share, line.width >= 32).text,
               number_compact(share.episodes).text);
}

static bool title_holds_note(const App *app, int width) {
    enum { RISK_AND_TIME = 24 };
    const char *note = model_slot_note(app_model(app), app->cell.slot);
    return !note || unicode_width(app->cell_state) + unicode_width(note) + RISK_AND_TIME <= width;
}

void cell_title_draw(const App *app, Rect line) {
    const Risks *risks = app_risks(app);
    Rect value = rect_cut_right(&line, 12);
    double risk = risks_at(risks, app->cell);
    bool stale = app->cell.step < risks->solved_from;
    char *state = describe_state(app_model(app), app->cell.slot);
    if (!title_holds_note(app, line.width + value.width))
        string_replace(&state, string_copy(app->cell_state));
    canvas_put(line, 0, 0, LOOK_STRONG,
               unicode_width(state) + 14 <= line.width ? "state %s at t=%d" : "%s at t=%d", state,
               app->cell.step);
    free(state);
    if (app->cell.step < risks->known_from)
        return;
    Look look = verdict_exceeds(&app_problem(app)->settings, risk) ? LOOK_DANGER : LOOK_STRONG;
    canvas_right(value, 0, 0, stale ? LOOK_FAINT : look, "%s %s", stale ? "old" : "risk",
                 number_risk(risk).text);
}

void cell_panel_draw(App *app, Rect area) {
    const Risks *risks = app_risks(app);
    Cell cell = app->cell;
    cell_title_draw(app, rect_cut_top(&area, 1));
    if (!title_holds_note(app, area.width))
        canvas_put(rect_cut_top(&area, 1), 0, 0, LOOK_PLAIN, "%s",
                   model_slot_note(app_model(app), cell.slot));
    char *parts = describe_state_parts(app_workspace(app)->system, app->cell_state);
    if (parts)
        canvas_put(rect_cut_top(&area, 1), 0, 0, LOOK_PLAIN, "%s", parts);
    free(parts);
    if (cell.step < risks->known_from) {
        canvas_put(area, 0, 0, LOOK_FAINT, "not yet computed");
        return;
    }
    Backup backup = {0};
    backup_run(&backup, app_problem(app), risks, cell);
    bool tall = area.height >= 22;
    int y = draw_split(app, area, tall);
    y = app_problem(app)->sampling.bound->replays ? draw_replay(app, area, y + tall)
                                                  : draw_radius(app, area, y + tall, &backup);
    rect_cut_top(&area, y + tall);
    if (area.height >= 7)
        draw_episodes(app, &area);
    if (area.height >= 6)
        draw_ends(app, rect_cut_bottom(&area, 1));
    if (area.height >= 5 && app_problem(app)->settings.unbounded)
        draw_growth(app, rect_cut_bottom(&area, 1));
    else if (area.height >= 5)
        draw_over_time(app, rect_cut_bottom(&area, 1));
    rect_cut_bottom(&area, tall);
    successors_draw(app, area, &backup);
    backup_free(&backup);
}

static void fill_details(App *app, Strings *lines) {
    if (app_workspace(app)->verdict_current)
        describe_cell(app_workspace(app), app->cell, lines);
    else
        strings_addf(lines, "Solving…");
}

void cell_details_open(App *app, int which) {
    (void)which;
    overlay_open(app, "The cell in full", fill_details, NULL);
}
