/* Coverage: how often each bound falls below the truth, over simulated logs. */
#include "safemap/tui/shared/tabs.h"
#include "safemap/words/describe.h"

static void draw_records(const Coverage *coverage, Rect area) {
    Strings lines = {0};
    double beta = coverage->problem.settings.beta;
    describe_coverage(coverage, &lines);
    int y = canvas_paragraph(area, 0, LOOK_STRONG, lines.items[0]) + 1;
    canvas_put(area, 12, y, LOOK_FAINT, "below the truth in some cell");
    canvas_right(area, 42, y++, LOOK_FAINT, "mean margin");
    for (Bound bound = 0; coverage->finished && bound < BOUNDS; bound++, y++) {
        double share = fmin(1, (double)coverage->records[bound].failures / coverage->finished);
        Rect track = rect_part(area, 19, y, area.width - 33, 1);
        canvas_put(area, 0, y, theme_series((int)bound), "%s", BOUND_NAMES[bound]);
        canvas_put(area, 11, y, share > beta ? LOOK_DANGER : LOOK_PLAIN, "%5.1f%%%c", 100 * share,
                   share > beta ? '!' : ' ');
        canvas_fill(track, theme_look(LOOK_FAINT), "·");
        canvas_bar(track, share, share > beta ? LOOK_DANGER : LOOK_PLAIN);
        canvas_right(area, 0, y, LOOK_PLAIN, "%+.4f",
                     coverage->records[bound].margin / coverage->finished);
    }
    canvas_paragraph(area, y + 1, LOOK_FAINT,
                     "Each trial draws a log from the model. A sound bound falls below the model's "
                     "risk in at most a share β of them; the margin is its price.");
    strings_free(&lines);
}

static void draw(App *app, Rect area) {
    Jobs *jobs = &app_workspace(app)->jobs;
    tabs_draw_pages(app, rect_cut_top(&area, 1));
    area = rect_part(area, 2, area.height > 12, MIN(area.width - 4, 110), area.height);
    if (!app_model(app)->has_transitions) {
        canvas_paragraph(area, 0, LOOK_PLAIN,
                         "Coverage simulates logs from a known truth, so it needs a model with "
                         "`transitions`. Press x for an example that has some.");
        return;
    }
    if (!jobs->coverage_plan.trials)
        jobs_plan_coverage(jobs, jobs_usual_coverage(app_problem(app)));
    jobs_want(jobs, JOB_COVERAGE);
    if (jobs_started(jobs, JOB_COVERAGE) && jobs->coverage_refused)
        canvas_paragraph(area, 0, LOOK_WARNING, jobs->coverage_error.message);
    else if (jobs_started(jobs, JOB_COVERAGE) && jobs->coverage.finished)
        draw_records(&jobs->coverage, area);
    else
        canvas_put(area, 0, 0, LOOK_FAINT, "Simulating…");
}

static void resize_logs(App *app, int which) {
    Jobs *jobs = &app_workspace(app)->jobs;
    CoveragePlan plan =
        jobs->coverage_plan.trials ? jobs->coverage_plan : jobs_usual_coverage(app_problem(app));
    int64_t *size = plan.plan.episodes ? &plan.plan.episodes : &plan.plan.samples;
    *size = which < 2 ? MIN(*size * 10, 100000000) : MAX(*size / 10, 1);
    jobs_plan_coverage(jobs, plan);
}

static const Binding BINDINGS[] = {
    NEXT_PAGE_BINDING("axis"),
    {{'+', '=', '-', '_'},
     "+/-",
     "log size",
     "make the simulated logs ten times larger or smaller",
     resize_logs},
    NO_MORE_BINDINGS,
};

static const Page PAGES[] = {{"coverage", NULL}, {0}};

const View TRIALS_VIEW = {
    .name = "trials",
    .tab = "Sweep",
    .draw = draw,
    .bindings = {BINDINGS},
    .pages = PAGES,
};
