/* sweep and limits. */
#include "safemap/base/number.h"
#include "safemap/cli/commands.h"

static bool plan_sweep(const Run *run, SweepPlan *plan, Error *error) {
    enum { MOST_POINTS = 100000 };
    const Arguments *arguments = run->arguments;
    const Problem *problem = workspace_problem(&run->workspace);
    int axis = 0;
    if (!option_required(arguments, OPTION_OVER, error) ||
        !option_word(arguments, OPTION_OVER, SWEEP_AXIS_NAMES, &axis, error))
        return false;
    *plan = sweep_plan(problem, (SweepAxis)axis);
    int64_t points = plan->points;
    if (!option_number(arguments, OPTION_FROM, 0, 1e15, &plan->from, error) ||
        !option_number(arguments, OPTION_TO, 0, 1e15, &plan->to, error) ||
        !option_whole(arguments, OPTION_POINTS, 1, MOST_POINTS, &points, error))
        return false;
    plan->points = (int)points;
    if (arguments->values[OPTION_ALL_BOUNDS] && problem_from_logs(problem))
        plan->bounds = sweep_all_bounds(problem);
    return sweep_check(plan, problem, error);
}

static void write_point(const Run *run, Report *report, const SweepPoint *point, Bound bound) {
    const double *risk = point->risk[bound];
    const Problem *problem = workspace_problem(&run->workspace);
    const char *name = problem_from_logs(problem) ? BOUND_NAMES[bound] : NULL;
    if (run->format == FORMAT_TABLE) {
        Measure judged = sweep_judged_measure(&problem->settings);
        bool over = verdict_exceeds(&problem->settings, risk[judged]);
        fprintf(run->out, "%10g %10s%c %10s", point->x, number_risk(risk[MEASURE_WORST]).text,
                over && judged == MEASURE_WORST ? '!' : ' ',
                isnan(risk[MEASURE_START]) ? "-" : number_risk(risk[MEASURE_START]).text);
        const char *mark = over && judged == MEASURE_START ? "!" : "";
        if (name)
            fprintf(run->out, "%-2s%s\n", mark, name);
        else
            fprintf(run->out, "%s\n", mark);
        return;
    }
    report_open_object(report, NULL);
    report_number(report, SWEEP_AXIS_NAMES[run->workspace.jobs.sweep_plan.axis], point->x);
    report_number(report, "worst_risk", risk[MEASURE_WORST]);
    report_number(report, "start_risk", risk[MEASURE_START]);
    report_text(report, "bound", name);
    report_close(report);
}

bool command_sweep(Run *run, Error *error) {
    Workspace *workspace = &run->workspace;
    const Sweep *sweep = &workspace->jobs.sweep;
    SweepPlan plan;
    Report report;
    if (!plan_sweep(run, &plan, error))
        return false;
    jobs_plan_sweep(&workspace->jobs, plan);
    jobs_want(&workspace->jobs, JOB_SWEEP);
    run_work(run);
    if (sweep->failed) {
        *error = sweep->error;
        return false;
    }
    if (run->format == FORMAT_TABLE) {
        fprintf(run->out, "%10s %10s  %10s%s\n", SWEEP_AXIS_NAMES[plan.axis], "worst risk",
                "start risk", problem_from_logs(&sweep->base) ? "  bound" : "");
    } else {
        report_begin(&report, run->out, run->format, "points");
        report_text(&report, "over", SWEEP_AXIS_NAMES[plan.axis]);
        report_settings(&report, &sweep->base.settings);
        report_open_list(&report, "points");
    }
    ARRAY_EACH (point, sweep->points)
        for (Bound bound = 0; bound < BOUNDS; bound++)
            if (plan.bounds & 1U << bound)
                write_point(run, &report, point, bound);
    if (run->format != FORMAT_TABLE) {
        report_close(&report);
        report_end(&report);
    }
    run_tell_gap(run, sweep->gap);
    if (sweep->base.settings.best_case)
        strings_addf(&run->remarks,
                     "the best case: these are lower limits, which cannot show safety");
    if (plan.axis == OVER_SAMPLES)
        strings_addf(&run->remarks,
                     "the factors on the counts are a forecast at today's frequencies");
    return true;
}

static void print_limits(const Run *run, const BreakEven *break_even) {
    const Problem *problem = workspace_problem(&run->workspace);
    double samples = system_accounts(run->workspace.system, &problem->settings).samples;
    const char *doubt = run->workspace.verdict.doubts ? " while the logs are in doubt" : "";
    fprintf(run->out, "For a %s risk of at most %g:\n",
            problem->settings.from_start ? "start" : "worst", problem->settings.threshold);
    if (isnan(break_even->max_delta))
        fprintf(run->out, "  max_delta      none: no delta passes%s\n", doubt);
    else
        fprintf(run->out, "  max_delta      %g (now %g)\n", break_even->max_delta,
                problem->settings.delta);
    if (!problem_from_logs(problem))
        fputs("  sample_factor  none: source model uses no samples\n", run->out);
    else if (isnan(break_even->sample_factor))
        fprintf(run->out, "  sample_factor  none: no amount of data passes%s\n",
                *doubt ? doubt : " at today's frequencies");
    else if (break_even->sample_factor == 1)
        fputs("  sample_factor  1: the data suffice\n", run->out);
    else
        fprintf(
            run->out,
            "  sample_factor  %g: about %s samples in all (a forecast at today's frequencies)\n",
            break_even->sample_factor, number_compact(samples * break_even->sample_factor).text);
}

bool command_limits(Run *run, Error *error) {
    if (!run_take_worst_case(run, error))
        return false;
    Workspace *workspace = &run->workspace;
    const Problem *problem = workspace_problem(workspace);
    BreakEven *break_even = &workspace->jobs.break_even;
    if (!verdict_check_threshold(problem, error))
        return false;
    run_work(run);
    break_even->max_delta = break_even->sample_factor = NAN;
    if (!workspace->verdict.doubts)
        jobs_want(&workspace->jobs, JOB_BREAK_EVEN);
    run_work(run);
    run_tell_gap(run, break_even->gap);
    if (run->format == FORMAT_TABLE) {
        print_limits(run, break_even);
        return true;
    }
    Report report;
    report_begin(&report, run->out, run->format, NULL);
    report_number(&report, "max_delta", break_even->max_delta);
    report_number(&report, "sample_factor", break_even->sample_factor);
    report_text(&report, "note", "sample_factor is a forecast at today's frequencies");
    report_flag(&report, "exploratory", workspace->verdict.exploratory);
    report_doubts(&report, workspace->verdict.doubts);
    report_settings(&report, &problem->settings);
    report_end(&report);
    return true;
}
