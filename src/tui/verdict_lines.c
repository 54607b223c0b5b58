#include "safemap/tui/verdict_lines.h"

#include "safemap/base/unicode.h"
#include "safemap/words/sentence.h"

/* Whether the verdict passes, but the look for drift may yet withdraw that. */
static bool is_checking(App *app) {
    const Verdict *verdict = &app_workspace(app)->verdict;
    return verdict_needs_evidence(verdict, app_problem(app)) &&
           !verdict_is_unproven(verdict, app_problem(app), app->session.drift.evidence) &&
           !drift_check_is_settled(&app->session.drift);
}

const char *verdict_badge(App *app) {
    if (session_outdated(&app->session))
        return "OUTDATED";
    if (session_is_loading(&app->session))
        return "LOADING";
    return is_checking(app) ? "CHECKING"
                            : describe_standing(app_workspace(app), app->session.drift.evidence);
}

static Look badge_look(App *app) {
    const Workspace *workspace = app_workspace(app);
    const Verdict *verdict = &workspace->verdict;
    if (session_outdated(&app->session) || is_checking(app) || verdict->outcome == VERDICT_NONE ||
        verdict->outcome == VERDICT_BEST_CASE)
        return LOOK_NEUTRAL_BADGE;
    if (is_shown_unsafe(workspace))
        return LOOK_UNSAFE_BADGE;
    return verdict->outcome == VERDICT_SAFE &&
                   !verdict_is_unproven(verdict, app_problem(app), app->session.drift.evidence)
               ? LOOK_SAFE_BADGE
               : LOOK_DOUBT_BADGE;
}

/* The judged risk in the best case, as observed, and in the worst case; NAN until known. */
typedef struct {
    double low, observed, high;
} RiskRange;

static RiskRange find_range(App *app) {
    Workspace *workspace = app_workspace(app);
    const Problem *problem = app_problem(app);
    const Verdict *verdict = &workspace->verdict;
    RiskRange range = {NAN, NAN, verdict->judged};
    if (jobs_want(&workspace->jobs, JOB_SPLIT))
        range.observed = split_judged(&workspace->jobs.split, verdict->judged).observed;
    if (problem->settings.best_case)
        return (RiskRange){verdict->judged, range.observed, NAN};
    if (jobs_want(&workspace->jobs, JOB_REFUTATION))
        range.low = refutation_result(&workspace->jobs.refutation, problem, verdict).lower_risk;
    return range;
}

/* A round number that leaves room for the range and the threshold. */
static double axis_end(RiskRange range, double threshold) {
    const double margin = 1.1;
    double most = margin * fmax(fmax(range.high, range.observed), threshold);
    if (!(most > 0))
        return 1;
    double unit = pow(10, floor(log10(most)));
    return fmin(1, unit * ceil(most / unit));
}

static void put_mark(Rect track, double share, Look look, const char *mark) {
    if (!isnan(share))
        canvas_put(track, (int)lround(share * (track.width - 1)), 0, look, "%s", mark);
}

/* Returns the column after it. */
static int draw_range(Rect line, int width, RiskRange range, double threshold) {
    double end = axis_end(range, threshold);
    Rect track = rect_part(line, canvas_put(line, 1, 0, LOOK_FAINT, "0 "), 0, width, 1);
    canvas_fill(track, theme_look(LOOK_FAINT), "─");
    int first = (int)lround(fmin(fmin(range.low, range.observed), range.high) / end * (width - 1)),
        last = (int)lround(fmax(fmax(range.low, range.observed), range.high) / end * (width - 1));
    canvas_fill(rect_part(track, first, 0, last - first + 1, 1), theme_look(LOOK_SERIES), "━");
    put_mark(track, range.low / end, LOOK_SERIES, "[");
    put_mark(track, range.high / end, LOOK_SERIES, "]");
    put_mark(track, range.observed / end, LOOK_SERIES_2, "●");
    put_mark(track, threshold / end, LOOK_STRONG, "p");
    return canvas_put(line, track.x - line.x + width + 1, 0, LOOK_FAINT, "%g", end);
}

static void draw_figures(App *app, Rect line, const char *summary) {
    enum { AXIS_ENDS = 10, ESTIMATE = 19, NARROWEST = 10, WIDEST = 40 };
    RiskRange range = find_range(app);
    int room = line.width - AXIS_ENDS - unicode_width(summary), x = 1;
    bool with_estimate = room - ESTIMATE >= NARROWEST;
    if (room >= NARROWEST)
        x = 2 + draw_range(line, MIN(room - (with_estimate ? ESTIMATE : 0), WIDEST), range,
                           app_problem(app)->settings.threshold);
    x = canvas_put(line, x, 0, LOOK_PLAIN, "%s", summary);
    if (with_estimate && !isnan(range.observed))
        canvas_put(line, canvas_put(line, x + 2, 0, LOOK_SERIES_2, "●"), 0, LOOK_PLAIN,
                   " observed %s", number_risk(range.observed).text);
}

static int draw_sentence(App *app, Rect line, int x) {
    char *sentence = describe_verdict(app_workspace(app), app->session.drift.evidence, false);
    if (x + unicode_width(sentence) > line.width)
        string_replace(&sentence,
                       describe_verdict(app_workspace(app), app->session.drift.evidence, true));
    x = canvas_put(line, x, 0, LOOK_STRONG, "%s", sentence);
    free(sentence);
    return x;
}

static void draw_no_verdict(Rect line, const char *badge, const char *reason) {
    canvas_put(line, canvas_put(line, 1, 0, LOOK_NEUTRAL_BADGE, " %s ", badge), 0, LOOK_FAINT,
               " %s", reason);
}

char *verdict_lines_draw(App *app, Rect area) {
    Workspace *workspace = app_workspace(app);
    const Verdict *verdict = &workspace->verdict;
    Rect line = rect_cut_top(&area, 1);
    if (session_is_loading(&app->session)) {
        draw_no_verdict(line, "LOADING", "no verdict until the files are read; Esc cancels");
        return NULL;
    }
    if (!workspace->verdict_current) {
        draw_no_verdict(line, "SOLVING", "no verdict yet; values marked ~ are old");
        return NULL;
    }
    if (verdict->outcome == VERDICT_UNSAFE)
        jobs_want(&workspace->jobs, JOB_REFUTATION);
    char *summary = verdict_summary(verdict, app_problem(app)),
         *claim = verdict_claim_brief(verdict, app_problem(app));
    int x = 1 + canvas_put(line, 1, 0, badge_look(app), " %s ", verdict_badge(app));
    if (area.height) {
        x = draw_sentence(app, line, x);
        draw_figures(app, area, summary);
    } else {
        x = canvas_put(line, x, 0, LOOK_STRONG, "%s", summary);
    }
    if (canvas_right(line, x + 2, 0, verdict->exploratory ? LOOK_WARNING : LOOK_PLAIN, "%s ",
                     claim))
        string_replace(&claim, NULL);
    free(summary);
    return claim;
}
