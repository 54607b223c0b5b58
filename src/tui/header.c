#include "safemap/tui/header.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/facts.h"
#include "safemap/tui/keys.h"
#include "safemap/tui/live_line.h"
#include "safemap/tui/settings_line.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/shell.h"
#include "safemap/tui/verdict_lines.h"
#include "safemap/words/describe.h"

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
    if (session->drift.under_way)
        return string_copy("checking");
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

static char *way_out_of(App *app) {
    Workspace *workspace = app_workspace(app);
    bool ready = workspace->verdict_current &&
                 (!way_out_needs_split(workspace, true) || jobs_want(&workspace->jobs, JOB_SPLIT));
    return ready ? describe_way_out(workspace, true) : NULL;
}

/* The one thing that most needs the user's attention; NULL if nothing does. */
static char *advice_of(App *app) {
    const Workspace *workspace = app_workspace(app);
    const Settings *settings = &app_problem(app)->settings;
    ConcernSet doubts = workspace_doubts(workspace);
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
    return way_out_of(app);
}

static void refresh_notes(App *app) {
    Workspace *workspace = app_workspace(app);
    if (app->shell->notes_revision == workspace->revision || !workspace->verdict_current)
        return;
    strings_free(&app->shell->notes);
    workspace_notes(workspace, &app->shell->notes);
    app->shell->notes_revision = workspace->revision;
}

/* The last advice stays, faintly, until the next is known, so that nothing jumps. */
static Look refresh_advice(App *app) {
    char *advice = advice_of(app);
    bool awaited = !advice && workspace_has_work(app_workspace(app)) &&
                   !jobs_done(&app_workspace(app)->jobs, JOB_SPLIT);
    if (!awaited)
        string_replace(&app->shell->advice, advice);
    return awaited ? LOOK_FAINT : LOOK_WARNING;
}

void header_draw(App *app, Rect *area) {
    enum { ROOMY_HEIGHT = 21, ROOMY_HEIGHT_IN_LESSON = 29 };
    Workspace *workspace = app_workspace(app);
    draw_title(app, rect_cut_top(area, 1));
    if (!app_has_question(app) || app->view->sets_up)
        return;
    refresh_notes(app);
    /* The sentence states a limit whatever the verdict, and drift would refute any. */
    if (workspace->verdict_current &&
        (workspace->inputs.follow || problem_from_logs(app_problem(app))))
        session_evidence(&app->session);
    bool roomy = area->height >= (app->shell->lesson.open ? ROOMY_HEIGHT_IN_LESSON : ROOMY_HEIGHT);
    Rect verdict = rect_cut_top(area, roomy ? 2 : 1);
    char *claim = verdict_lines_draw(app, verdict);
    app_add_hotspot(app, (Hotspot){verdict, .binding = binding_for(GENERAL_BINDINGS, '!')});
    settings_line_draw(app, rect_cut_top(area, 1));
    Look look = refresh_advice(app);
    /* The facts' second row gives way to the advice at first. Once there has been advice it keeps a
       row of its own, so that nothing jumps as it comes and goes. */
    app->shell->has_advised = app->shell->has_advised || (app->shell->advice && !app->welcoming);
    Rect basis = rect_cut_top(area, 1),
         spare = rect_cut_top(area, roomy && (app->shell->has_advised || !app->shell->advice));
    if (workspace->inputs.follow)
        live_line_draw(app, rect_cut_top(area, 1));
    if (app->shell->advice && app->session.trouble)
        rect_cut_top(area, MIN(3, canvas_paragraph(rect_part(*area, 1, 0, area->width - 2, 3), 0,
                                                   LOOK_DANGER, app->shell->advice)));
    else if (app->shell->advice)
        canvas_put(rect_cut_top(area, 1), 1, 0, look, "%s", app->shell->advice);
    else if (roomy && app->shell->has_advised)
        rect_cut_top(area, 1);
    draw_basis(app, basis, claim, spare);
    free(claim);
}
