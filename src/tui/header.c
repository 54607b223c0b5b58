#include "safemap/tui/header.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/facts.h"
#include "safemap/tui/keys.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/shell.h"
#include "safemap/words/describe.h"

#include <assert.h>

static const Binding *binding_for(const Binding *table, int key) {
    while (table->act && table->keys[0] != key)
        table++;
    assert(table->act);
    return table;
}

static char *status_of(App *app) {
    const Session *session = &app->session;
    if (session_is_loading(session))
        return session->progress.share >= 0 && session->progress.lines
                   ? string_format("loading %.0f%%", 100 * session->progress.share)
                   : string_copy("loading");
    if (!app_has_question(app))
        return string_copy("");
    if (!session->workspace.verdict_current || session->workspace.sharpening)
        return string_format("%s %d%%",
                             session->workspace.verdict_current ? "replaying" : "solving",
                             (int)(100 * solver_progress(&session->workspace.solver)));
    return string_copy(session->workspace.inputs.follow ? "following" : "solved");
}

static bool is_offered(const App *app, const View *view) {
    return !view->is_offered || view->is_offered(app);
}

static void draw_title(App *app, Rect line) {
    enum { STATUS_WIDTH = 10 };
    const System *system = app_workspace(app)->system;
    int tabs = tabs_count(app), tabs_width = 0;
    bool roomy = line.width >= 76;
    int gap = line.width >= 100 ? 3 : 1;
    for (int tab = 0; tab < tabs; tab++) {
        const View *view = tabs_view(app, tab);
        bool named = roomy || tabs_share(view, app->view);
        if (is_offered(app, view))
            tabs_width += 1 + gap + (named ? 1 + unicode_width(view->tab) : 0);
    }
    canvas_fill(line, theme_look(LOOK_BAR), " ");
    int x = line.width - STATUS_WIDTH - tabs_width;
    const char *name = system ? system->model.name : "";
    Rect left = rect_part(line, 0, 0, x - 1, 1);
    bool both = unicode_width(name) + 10 <= left.width;
    canvas_put(left, 1, 0, LOOK_BAR, "%s%s", both ? "safemap  " : "", name);
    for (int tab = 0; tab < tabs; tab++) {
        const View *view = tabs_view(app, tab);
        if (!is_offered(app, view))
            continue;
        bool shown = tabs_share(view, app->view);
        int start = x;
        x = canvas_put(line, x, 0, shown ? LOOK_SELECTED : LOOK_BAR,
                       roomy || shown ? "%d %s" : "%d", tab + 1, view->tab) +
            gap;
        app_add_hotspot(app, (Hotspot){rect_part(line, start, 0, x - start, 1), .argument = tab,
                                       .binding = binding_for(GENERAL_BINDINGS, '1')});
    }
    char *status = status_of(app);
    if (!canvas_right(line, x, 0, LOOK_BAR, "%s ", status))
        canvas_right(line, 0, 0, LOOK_BAR, " %s", status);
    free(status);
}

typedef struct {
    Setting setting;
    const char *symbol;
    int key; /* that lowers it */
} Slider;

static const Slider DELTA_SLIDER = {SETTING_DELTA, "δ", 'd'},
                    BETA_SLIDER = {SETTING_BETA, "β", 'b'},
                    THRESHOLD_SLIDER = {SETTING_THRESHOLD, "p", 'p'};

/* δ gets finer towards 0, and β runs over six decades. */
static double slider_position(Setting setting, double value) {
    if (setting == SETTING_DELTA)
        return sqrt(value);
    return setting == SETTING_BETA ? 1 + log10(2 * value) / 6 : value;
}

static double slider_value(Setting setting, double position) {
    if (setting == SETTING_DELTA)
        return position * position;
    return setting == SETTING_BETA ? pow(10, 6 * (position - 1)) / 2 : position;
}

static void drag_slider(App *app, const Hotspot *spot, int x, int y) {
    (void)y;
    Setting setting = (Setting)spot->argument;
    double position = (double)x / (spot->area.width - 1);
    char text[32];
    snprintf(text, sizeof text, setting == SETTING_BETA ? "%.1g" : "%.2g",
             slider_value(setting, position));
    app_set_number(app, setting, strtod(text, NULL));
}

static int draw_slider(App *app, Rect line, int x, int width, Slider slider, double value) {
    Setting setting = slider.setting;
    const Binding *binding = binding_for(SETTING_BINDINGS, slider.key);
    int start = x;
    x = canvas_put(line, x, 0, LOOK_ACCENT, "%s ", slider.symbol);
    bool thousandths =
        fabs(value * 1000 - round(value * 1000)) < 1e-9 && !(value > 0 && value < 1e-6);
    if (isnan(value))
        x = canvas_put(line, x, 0, LOOK_FAINT, "none  ");
    else
        x = canvas_put(line, x, 0, LOOK_STRONG, thousandths ? "%.3f " : "%-5.4g ", value);
    app_add_hotspot(app, (Hotspot){rect_part(line, start, 0, x - start, 1), .argument = 1,
                                   .binding = binding, .turns = true});
    if (width < 4)
        return x + 1;
    Rect track = rect_part(line, x, 0, width, 1);
    canvas_fill(track, theme_look(LOOK_FAINT), "─");
    if (!isnan(value)) {
        int knob = (int)lround(CLAMP(slider_position(setting, value), 0, 1) * (width - 1));
        canvas_fill(rect_part(track, 0, 0, knob, 1), theme_look(LOOK_ACCENT), "━");
        canvas_put(track, knob, 0, LOOK_ACCENT, "●");
    }
    app_add_hotspot(app, (Hotspot){track, drag_slider, (int)setting, binding, .turns = true,
                                   .drags = true, .outlasts_updates = true});
    return x + width + 2;
}

static int draw_choice(App *app, Rect line, int x, int key, const char *label, const char *value) {
    int end = canvas_put(line, canvas_put(line, x, 0, LOOK_ACCENT, "%s", label), 0, LOOK_STRONG,
                         "%s", value);
    app_add_hotspot(app,
                    (Hotspot){rect_part(line, x, 0, end - x, 1), .argument = key == 't',
                              .binding = binding_for(SETTING_BINDINGS, key), .turns = key == 't'});
    return end + 2;
}

static void draw_settings(App *app, Rect line) {
    enum { SHORT_NAME = 5 }; /* a longer name of a bound takes the source's room */
    const Settings *settings = &app_problem(app)->settings;
    bool logs = settings->source == FROM_LOGS, roomy = line.width >= 100;
    int fixed = (roomy ? 78 : 59) + (unicode_shows_ascii() ? 7 : 0),
        width = MIN((line.width - fixed) / 3, 31);
    int x = draw_slider(app, line, 1, width, DELTA_SLIDER, settings->delta);
    x = draw_slider(app, line, x, width, BETA_SLIDER, settings->beta);
    x = draw_slider(app, line, x, width, THRESHOLD_SLIDER, settings->threshold);
    const char *infinity = unicode_shows_ascii() ? "inf" : "∞";
    x = draw_choice(app, line, x, 't', "T ",
                    settings->unbounded ? infinity : settings_horizon(settings).text);
    if (logs)
        x = draw_choice(app, line, x, 'm', roomy ? "bound " : "", BOUND_NAMES[settings->bound]);
    if (!logs || roomy || unicode_width(BOUND_NAMES[settings->bound]) <= SHORT_NAME)
        x = draw_choice(app, line, x, 'o', roomy || !logs ? "source " : "",
                        SOURCE_NAMES[settings->source]);
    if (logs)
        draw_choice(app, line, x, 'y', "", settings->dynamics == STATIONARY ? "pooled" : "by step");
}

/* Returns the claim if it found no room. */
static char *draw_verdict(App *app, Rect line) {
    static const Look BADGES[] = {LOOK_NEUTRAL_BADGE, LOOK_SAFE_BADGE, LOOK_UNSAFE_BADGE,
                                  LOOK_DOUBT_BADGE, LOOK_NEUTRAL_BADGE};
    const Workspace *workspace = app_workspace(app);
    const Verdict *verdict = &workspace->verdict;
    bool reloading = session_is_loading(&app->session), outdated = session_outdated(&app->session);
    if (!workspace->verdict_current || reloading) {
        canvas_put(
            line,
            canvas_put(line, 1, 0, LOOK_NEUTRAL_BADGE, " %s ", reloading ? "LOADING" : "SOLVING"),
            0, LOOK_FAINT,
            reloading ? " no verdict until the files are read; Esc cancels"
                      : " no verdict yet; values marked ~ are old");
        return NULL;
    }
    const Evidence *evidence = app->session.drift.evidence;
    bool unproven = verdict_is_unproven(verdict, app_problem(app), evidence);
    char *summary = verdict_summary(verdict, app_problem(app)),
         *claim = verdict_claim_brief(verdict, app_problem(app));
    Look badge = unproven ? LOOK_DOUBT_BADGE : BADGES[verdict->outcome];
    int x = outdated ? canvas_put(line, 1, 0, LOOK_NEUTRAL_BADGE, " OUTDATED ")
                     : canvas_put(line, 1, 0, badge, " %s ",
                                  verdict_label(verdict, app_problem(app), evidence));
    x = canvas_put(line, x + 1, 0, LOOK_STRONG, "%s", summary);
    if (canvas_right(line, x + 2, 0, verdict->exploratory ? LOOK_WARNING : LOOK_PLAIN, "%s ",
                     claim))
        string_replace(&claim, NULL);
    app_add_hotspot(app, (Hotspot){line, .binding = binding_for(GENERAL_BINDINGS, '!')});
    free(summary);
    return claim;
}

static void draw_basis(App *app, Rect line, const char *claim, Rect spare) {
    const Workspace *workspace = app_workspace(app);
    if (app->shell->notes.count) {
        Rect corner = rect_cut_right(&line, app->shell->notes.count > 1 ? 11 : 10);
        canvas_right(corner, 0, 0, LOOK_WARNING, "! %zu note%s ", MIN(app->shell->notes.count, 9),
                     plural((double)app->shell->notes.count));
        app_add_hotspot(app, (Hotspot){corner, .binding = binding_for(GENERAL_BINDINGS, '!')});
    }
    int x = 1;
    if (claim)
        x = canvas_put(line, x, 0, workspace->verdict.exploratory ? LOOK_WARNING : LOOK_PLAIN,
                       "%s · ", claim);
    facts_draw(app, line, x, spare);
}

/* The one thing that most needs the user's attention; NULL if nothing does. */
static char *advice_of(App *app) {
    const Workspace *workspace = app_workspace(app);
    const Settings *settings = &app_problem(app)->settings;
    ConcernSet doubts = verdict_doubts(workspace->system, settings);
    if (session_outdated(&app->session))
        return string_copy(session_outdated(&app->session));
    if (doubts) {
        /* Any other doubt may be the cause of there being no failures. */
        ConcernSet causes = doubts & ALL_DOUBTS & ~concern_bit(DOUBT_NO_FAILURES);
        Concern first = (Concern)__builtin_ctz(causes ? causes : doubts);
        return string_format("%s %s: %s. Press ! for more.",
                             concern_is_doubt(first) ? "Doubt" : "Warning", CONCERN_NAMES[first],
                             CONCERN_SUMMARIES[first]);
    }
    if (evidence_refutes(app->session.drift.evidence, settings))
        return describe_drift(app->session.drift.evidence, settings);
    return workspace->verdict_current ? describe_way_out(workspace, true)
                                      : string_copy(app->shell->advice);
}

void header_draw(App *app, Rect *area) {
    Workspace *workspace = app_workspace(app);
    draw_title(app, rect_cut_top(area, 1));
    if (!app_has_question(app) || app->view->sets_up)
        return;
    if (app->shell->notes_revision != workspace->revision && workspace->verdict_current) {
        strings_free(&app->shell->notes);
        workspace_notes(workspace, &app->shell->notes);
        app->shell->notes_revision = workspace->revision;
    }
    if (workspace->verdict_current && verdict_needs_evidence(&workspace->verdict, app_problem(app)))
        session_evidence(&app->session);
    draw_settings(app, rect_cut_top(area, 1));
    char *claim = draw_verdict(app, rect_cut_top(area, 1));
    Rect basis = rect_cut_top(area, 1), spare = {0};
    string_replace(&app->shell->advice, advice_of(app));
    /* The advice has a row of its own where there is room, so that nothing jumps when it comes. */
    if (app->shell->advice && app->session.trouble)
        rect_cut_top(area, MIN(3, canvas_paragraph(rect_part(*area, 1, 0, area->width - 2, 3), 0,
                                                   LOOK_DANGER, app->shell->advice)));
    else if (app->shell->advice)
        canvas_put(rect_cut_top(area, 1), 1, 0, LOOK_WARNING, "%s", app->shell->advice);
    else if (area->height >= 18 && !(app->shell->lesson.open && area->height < 26))
        spare = rect_cut_top(area, 1);
    draw_basis(app, basis, claim, spare);
    free(claim);
}
