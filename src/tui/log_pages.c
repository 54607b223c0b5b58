/* The other pages of the Logs tab: problems, coverage and drift. */
#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/tui/app.h"
#include "safemap/workspace/describe.h"

static void next_page(App *app, int which) {
    static const View *const PAGES[] = {&ROWS_VIEW, &PROBLEMS_VIEW, &COVERAGE_VIEW, &DRIFT_VIEW};
    size_t at = 0;
    while (PAGES[at] != app->view)
        at++;
    if (app_has_question(app))
        app_show(app, PAGES[(at + (which ? COUNT_OF(PAGES) - 1 : 1)) % COUNT_OF(PAGES)]);
}

const Binding LOG_PAGE_BINDINGS[] = {
    {{KEY_TAB, KEY_BTAB}, "Tab", "page", "next page: rows, problems, coverage, drift", next_page},
    NO_MORE_BINDINGS,
};

static const System *system_of(App *app) {
    return app_workspace(app)->system;
}

/* Draws the page's top line, or says why there is nothing to show. */
static bool begin_page(App *app, Rect *area, bool needs_source) {
    screen_draw_pages(app, rect_cut_top(area, 1));
    bool shown = system_of(app)->has_logs && (!needs_source || problem_from_logs(app_problem(app)));
    if (!shown)
        canvas_put(*area, 2, 1, LOOK_PLAIN,
                   system_of(app)->has_logs ? "The source is the model. Press o for the logs."
                                            : "This model has no logs.");
    return shown;
}

static ListState *list_of(App *app) {
    return app->view == &PROBLEMS_VIEW ? &app->logs.problems : &app->logs.findings;
}

static void move_line(App *app, int which) {
    list_of(app)->at = MAX(list_of(app)->at + move_of(which).down, 0);
}

static void move_page(App *app, int which) {
    list_of(app)->at =
        CLAMP(list_of(app)->at + page_distance(which, list_of(app)->page), 0, MOST_PROBLEMS);
}

static void draw_problem(App *app, Rect line, int at, bool selected) {
    const LogData *logs = &system_of(app)->logs;
    const LogProblem *problem = &logs->problems.items[at];
    int x = canvas_put(line, 1, 0, selected ? LOOK_SELECTED : LOOK_FAINT, "%s:%-6ld",
                       path_base(source_label(logs->files.items[problem->file].spec.pattern)),
                       problem->line);
    canvas_put(line, x + 1, 0,
               selected                           ? LOOK_SELECTED
               : problem->reason == NO_SAMPLE_BAD ? LOOK_DANGER
                                                  : LOOK_PLAIN,
               "%s%s", problem->reason == NO_SAMPLE_BAD ? "bad row: " : "", problem->cause);
}

static void draw_problems(App *app, Rect area) {
    if (!begin_page(app, &area, false))
        return;
    size_t count = system_of(app)->logs.problems.count;
    if (count)
        canvas_put(rect_cut_top(&area, 1), 1, 0, LOOK_WARNING,
                   "%s%s problem%s. No sample is drawn from these rows, or across them.",
                   count >= MOST_PROBLEMS ? "The first " : "", number_grouped((double)count).text,
                   plural((double)count));
    else
        canvas_put(area, 2, 1, LOOK_PLAIN, "No row has a problem.");
    list_draw(app, area, &app->logs.problems, (int)count, draw_problem);
}

static void show_problem(App *app, int which) {
    const LogData *logs = &system_of(app)->logs;
    (void)which;
    if (logs->problems.count) {
        const LogProblem *problem =
            &logs->problems.items[MIN((size_t)app->logs.problems.at, logs->problems.count - 1)];
        rows_show_line(app, problem->file, problem->line);
    }
}

static const Binding PROBLEM_BINDINGS[] = {
    {{KEY_RETURN}, "Enter", "go to row", "go to the problem's row", show_problem},
    {ARROW_KEYS, "↓↑ j k", NULL, "move", move_line},
    {PAGE_KEYS, "PgUp PgDn", NULL, "move a page", move_page},
    NO_MORE_BINDINGS,
};

const View PROBLEMS_VIEW = {"problems", 3,    draw_problems, {LOG_PAGE_BINDINGS, PROBLEM_BINDINGS},
                            NULL,       false};

static void draw_scarce(App *app, Rect line, int at, bool selected) {
    const Scarce *scarce = &app_workspace(app)->jobs.scarcity.cells.items[at];
    char *name = describe_scarce(app_problem(app), scarce);
    canvas_right(rect_cut_right(&line, 14), 0, 0, selected ? LOOK_SELECTED : LOOK_PLAIN, "%s %.4f",
                 number_compact(scarce->samples).text, scarce->cost);
    canvas_put(line, 0, 0, selected ? LOOK_SELECTED : LOOK_PLAIN, "%s", name);
    free(name);
}

static void draw_coverage(App *app, Rect area) {
    if (!begin_page(app, &area, true))
        return;
    Jobs *jobs = &app_workspace(app)->jobs;
    Rect panel = canvas_side_panel(&area, MAX(panel_width(area), 28)),
         legend = rect_cut_bottom(&area, 1);
    Field field = app->logs.shows_margin ? FIELD_MARGIN : FIELD_SAMPLES;
    Parts parts = {0};
    CellData data = scarcity_of_cell(app_problem(app), app->cell, &parts);
    ARRAY_FREE(parts);
    grid_draw(app, area, (GridOptions){.field = field});
    grid_draw_legend(app, legend, field);
    cell_title_draw(app, rect_cut_top(&panel, 1));
    canvas_put(rect_cut_top(&panel, 2), 0, 0, LOOK_PLAIN, "N %s  ρ %.4f",
               number_grouped(data.samples).text, data.margin);
    Rect heading = rect_cut_top(&panel, 1);
    canvas_put(heading, 0, 0, LOOK_FAINT, "most wanted");
    canvas_right(heading, 0, 0, LOOK_FAINT, "N   cost");
    if (!jobs_want(jobs, JOB_SCARCITY) || !jobs->scarcity.cells.count)
        canvas_paragraph(panel, 0, LOOK_FAINT,
                         jobs_want(jobs, JOB_SCARCITY)
                             ? "With this bound, no cell's lack of data costs anything."
                             : "searching…");
    else
        list_draw(app, panel, &app->logs.scarce, (int)jobs->scarcity.cells.count, draw_scarce);
}

static void next_scarce(App *app, int which) {
    Jobs *jobs = &app_workspace(app)->jobs;
    int count = problem_from_logs(app_problem(app)) && jobs_want(jobs, JOB_SCARCITY)
                    ? (int)jobs->scarcity.cells.count
                    : 0,
        *at = &app->logs.scarce.at;
    if (!count)
        return;
    *at = MIN(*at, count - 1);
    if (cells_equal(app->cell, jobs->scarcity.cells.items[*at].cell))
        *at = CLAMP(*at - sign_of(which), 0, count - 1);
    app_select(app, jobs->scarcity.cells.items[*at].cell);
}

static void switch_field(App *app, int which) {
    (void)which;
    app->logs.shows_margin = !app->logs.shows_margin;
}

static const Binding COVERAGE_BINDINGS[] = {
    {{'c'},
     "c",
     "N or ρ",
     "show the samples N, or the mass ρ that sampling error adds",
     switch_field},
    {{']', '['},
     "]/[",
     "most wanted",
     "go to the next or previous cell whose lack of data costs most",
     next_scarce},
    {{KEY_RETURN}, "Enter", "rows", "show the cell's rows", rows_show_selected},
    NO_MORE_BINDINGS,
};

const View COVERAGE_VIEW = {"coverage",    3,
                            draw_coverage, {LOG_PAGE_BINDINGS, COVERAGE_BINDINGS, GRID_BINDINGS},
                            grid_search,   false};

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

static void draw_drift(App *app, Rect area) {
    if (!begin_page(app, &area, false))
        return;
    const Evidence *evidence = session_evidence(&app->session);
    Rect text = rect_part(area, 1, 0, area.width - 2, area.height);
    if (!evidence) {
        canvas_put(text, 1, 1, LOOK_FAINT, "Reading the logs again, in parts…");
        return;
    }
    const Settings *settings = &app_problem(app)->settings;
    char *conclusion = describe_drift(evidence, settings);
    int y =
        canvas_paragraph(text, 0, LOOK_FAINT,
                         evidence->drift.part_names.count > 1
                             ? "Each file is compared with the others, and all with the model."
                             : "Early rows are compared with late ones, and all with the model.");
    y = canvas_paragraph(
        text, y, evidence_least_drift(evidence) > settings->delta ? LOOK_WARNING : LOOK_STRONG,
        conclusion);
    y = canvas_paragraph(
        text, y, evidence->contradictions.count ? LOOK_WARNING : LOOK_PLAIN,
        !evidence->model_compared        ? "The model has no complete transitions to compare with."
        : evidence->contradictions.count ? "The logs contradict the model."
                                         : "The logs do not contradict the model.");
    rect_cut_top(&area, y + 1);
    if (finding_count(evidence) && area.height > 6) {
        char *whole =
            describe_finding(app, MIN(app->logs.findings.at, finding_count(evidence) - 1));
        canvas_paragraph(rect_part(rect_cut_bottom(&area, 3), 1, 1, text.width, 2), 0, LOOK_STRONG,
                         whole);
        free(whole);
    }
    list_draw(app, area, &app->logs.findings, finding_count(evidence), draw_finding);
    free(conclusion);
}

static void show_finding(App *app, int which) {
    const Evidence *evidence = app->session.drift.evidence;
    (void)which;
    if (finding_count(evidence)) {
        const Finding *finding =
            finding_at(evidence, MIN(app->logs.findings.at, finding_count(evidence) - 1));
        rows_show_cell(app, finding->cell, finding->action);
    }
}

static const Binding DRIFT_BINDINGS[] = {
    {{KEY_RETURN}, "Enter", "rows", "show the rows behind the finding", show_finding},
    {ARROW_KEYS, "↓↑ j k", NULL, "move", move_line},
    {PAGE_KEYS, "PgUp PgDn", NULL, "move a page", move_page},
    NO_MORE_BINDINGS,
};

const View DRIFT_VIEW = {"drift", 3, draw_drift, {LOG_PAGE_BINDINGS, DRIFT_BINDINGS}, NULL, false};
