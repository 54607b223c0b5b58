#include "safemap/tui/shared/list_box.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/views/log_page.h"
#include "safemap/tui/views/rows.h"
#include "safemap/words/describe.h"

extern const View DRIFT_VIEW;

static ListState *list_of(const App *app) {
    return app_view_state(app, &DRIFT_VIEW);
}

/* What the logs say about drift, and about the model. */
static int finding_count(const Evidence *evidence) {
    return evidence ? (int)(evidence->drift.findings.count + evidence->contradictions.count) : 0;
}

static const Finding *finding_at(const Evidence *evidence, int at) {
    size_t drift = evidence->drift.findings.count;
    return (size_t)at < drift ? &evidence->drift.findings.items[at]
                              : &evidence->contradictions.items[(size_t)at - drift];
}

static char *describe_finding(const App *app, int at) {
    const Evidence *evidence = app->session.drift.evidence;
    return evidence_describe(evidence, finding_at(evidence, at), app_model(app),
                             at >= (int)evidence->drift.findings.count);
}

static void draw_finding(App *app, Rect line, int at, bool selected) {
    char *text = describe_finding(app, at);
    canvas_put(line, 1, 0, selected ? LOOK_SELECTED : LOOK_PLAIN, "%s", text);
    free(text);
}

static const char *describe_agreement(const Evidence *evidence) {
    if (!evidence->model_compared)
        return "The model has no complete transitions to compare with.";
    return evidence->contradictions.count ? "The logs contradict the model."
                                          : "The logs do not contradict the model.";
}

static void draw(App *app, Rect area) {
    if (!log_page_begin(app, &area, false))
        return;
    const Evidence *evidence = session_evidence(&app->session);
    Rect text = rect_part(area, 1, 0, area.width - 2, area.height);
    if (!evidence) {
        canvas_put(text, 1, 1, LOOK_FAINT, "Comparing the parts of the logs…");
        return;
    }
    const Settings *settings = &app_problem(app)->settings;
    char *conclusion = describe_drift(evidence, settings);
    int y =
        canvas_paragraph(text, 0, LOOK_FAINT,
                         evidence->drift.between_files
                             ? "Each file is compared with the others, and all with the model."
                             : "Early rows are compared with late ones, and all with the model.");
    y = canvas_paragraph(
        text, y, evidence_least_drift(evidence) > settings->delta ? LOOK_WARNING : LOOK_STRONG,
        conclusion);
    y = canvas_paragraph(text, y, evidence->contradictions.count ? LOOK_WARNING : LOOK_PLAIN,
                         describe_agreement(evidence));
    rect_cut_top(&area, y + 1);
    if (finding_count(evidence) && area.height > 6) {
        char *whole = describe_finding(app, MIN(list_of(app)->at, finding_count(evidence) - 1));
        canvas_paragraph(rect_part(rect_cut_bottom(&area, 3), 1, 1, text.width, 2), 0, LOOK_STRONG,
                         whole);
        free(whole);
    }
    list_box_draw(app, area, list_of(app), finding_count(evidence), draw_finding);
    free(conclusion);
}

static void show_finding(App *app, int which) {
    const Evidence *evidence = app->session.drift.evidence;
    (void)which;
    if (finding_count(evidence)) {
        const Finding *finding =
            finding_at(evidence, MIN(list_of(app)->at, finding_count(evidence) - 1));
        rows_show_cell(app, finding->cell, finding->action);
    }
}

static const Binding BINDINGS[] = {
    NEXT_PAGE_BINDING("page"),
    {{KEY_RETURN}, "Enter", "rows", "show the rows behind the finding", show_finding},
    NO_MORE_BINDINGS,
};

const View DRIFT_VIEW = {
    .name = "drift",
    .tab = "Logs",
    .state_size = sizeof(ListState),
    .draw = draw,
    .bindings = {BINDINGS, LOG_LIST_BINDINGS},
    .list = list_of,
};
