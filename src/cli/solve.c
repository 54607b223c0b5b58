/* solve and check. */
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/cli/commands.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_episodes.h"
#include "safemap/words/describe_reading.h"

#include <unistd.h>

void run_work(Run *run) {
    const double seconds_between = 0.25;
    Workspace *workspace = &run->workspace;
    bool shown = workspace_problem(workspace)->settings.unbounded &&
                 !run->arguments->values[OPTION_QUIET] && isatty(STDERR_FILENO);
    double began = clock_now();
    while (!workspace_work(workspace, shown ? clock_now() + seconds_between : NO_DEADLINE)) {
        fprintf(stderr, "\r\033[Ksolving: %.0f s", clock_now() - began);
        if (!workspace->verdict_current)
            fprintf(stderr, ", %.0f%% of the most that it will take",
                    100 * solver_progress(&workspace->solver));
        run->progress_on_screen = true;
    }
    run_clear_progress(run);
}

void run_tell_gap(Run *run, double gap) {
    if (gap > 0)
        ARRAY_PUSH(run->remarks,
                   verdict_gap_note(gap, &workspace_problem(&run->workspace)->settings));
}

static void report_gap(Report *report, const Workspace *workspace) {
    if (workspace_problem(workspace)->settings.unbounded)
        report_number(report, "gap", workspace->verdict.gap);
}

bool run_take_worst_case(Run *run, Error *error) {
    if (!workspace_problem(&run->workspace)->settings.best_case)
        return true;
    strings_addf(&run->remarks, "%s always takes the worst case; solve shows the best",
                 COMMAND_TABLE[run->arguments->command].name);
    return workspace_override(&run->workspace, SETTING_CASE, CASE_NAMES[false], error);
}

static bool solve(Run *run, Keeping keeping, Error *error) {
    Workspace *workspace = &run->workspace;
    Solver *solver = &workspace->solver;
    Split *split = &workspace->jobs.split;
    int method = METHOD_FAST;
    if (!option_word(run->arguments, OPTION_METHOD, METHOD_NAMES, &method, error))
        return false;
    solver->drops_rows = true;
    if (method != METHOD_FAST) {
        if (!solve_by_method(&solver->risks, workspace_problem(workspace), (Method)method, error))
            return false;
    } else if (keeping != KEEP_ALL && !risks_solved(&solver->risks)) {
        solver->keeping = keeping;
        split->observed.keeping = split->drifted.keeping = KEEP_VERDICT;
        solver_start(solver, workspace_problem(workspace), true);
    }
    run_work(run);
    if (run->format != FORMAT_TABLE) /* the table has it in the claim */
        run_tell_gap(run, workspace->verdict.gap);
    return true;
}

static void print_panel(const Run *run, int first, int end, int name_width) {
    const Problem *problem = workspace_problem(&run->workspace);
    const Risks *risks = workspace_risks(&run->workspace);
    fprintf(run->out, "%s%-*s", first ? "\n" : "", name_width, "state");
    for (int step = first; step < end; step++) {
        char heading[16];
        snprintf(heading, sizeof heading, "t=%d", step);
        fprintf(run->out, step + 1 < end ? " %7s " : " %7s\n", heading);
    }
    for (int slot = 0; slot < risks->living; slot++) {
        const char *name = model_slot_name(problem->model, slot);
        print_visible(run->out, "%s%*s", name, unicode_padding(name, name_width), "");
        for (int step = first; step < end; step++) {
            double risk = risks_at(risks, (Cell){step, slot});
            const char *mark = step + 1 < end ? " " : "";
            if (risks_no_data(risks, step)[slot])
                mark = "?";
            else if (verdict_exceeds(&problem->settings, risk))
                mark = "!";
            fprintf(run->out, " %7s%s", number_risk(risk).text, mark);
        }
        putc('\n', run->out);
    }
}

static void print_table(const Run *run) {
    enum { STEPS_A_PANEL = 10, WIDEST_NAME = 30 };
    const Risks *risks = workspace_risks(&run->workspace);
    int name_width = (int)strlen("state");
    for (int slot = 0; slot < risks->living; slot++) {
        int width = unicode_width(model_slot_name(&run->workspace.system->model, slot));
        name_width = CLAMP(width, name_width, WIDEST_NAME);
    }
    for (int first = 0; first < risks->horizon && !ferror(run->out); first += STEPS_A_PANEL)
        print_panel(run, first, MIN(first + STEPS_A_PANEL, risks->horizon), name_width);
    char *claim = verdict_claim(&run->workspace.verdict, workspace_problem(&run->workspace));
    fprintf(run->out, "\n! over the threshold   ? no data\n%s\n", claim);
    free(claim);
}

static void report_cell(Report *report, const Workspace *workspace, const char *key, Cell cell) {
    const Risks *risks = workspace_risks(workspace);
    report_open_object(report, key);
    report_number(report, "time", cell.step);
    report_text(report, "state", model_slot_name(&workspace->system->model, cell.slot));
    report_number(report, "risk", risks_at(risks, cell));
    report_flag(report, "no_data", risks_no_data(risks, cell.step)[cell.slot]);
    report_close(report);
}

static void report_basis(Report *report, const Workspace *workspace) {
    report_number(report, "start_risk", workspace->verdict.start_risk);
    report_owned(report, "claim", verdict_claim(&workspace->verdict, workspace_problem(workspace)));
    report_owned(report, "policy", workspace_policy_name(workspace));
    report_flag(report, "exploratory", workspace->verdict.exploratory);
    report_doubts(report, workspace->verdict.doubts);
    report_settings(report, &workspace_problem(workspace)->settings);
}

bool command_solve(Run *run, Error *error) {
    if (!solve(run, KEEP_ALL, error))
        return false;
    if (run->format == FORMAT_TABLE) {
        print_table(run);
        return true;
    }
    const Risks *risks = workspace_risks(&run->workspace);
    Report report;
    report_begin(&report, run->out, run->format, "cells");
    report_basis(&report, &run->workspace);
    report_open_list(&report, "cells");
    for (Cell cell = {0, 0}; risks_has(risks, cell) && !ferror(run->out);
         cell = risks_next(risks, cell))
        report_cell(&report, &run->workspace, NULL, cell);
    report_close(&report);
    report_gap(&report, &run->workspace);
    report_end(&report);
    return true;
}

static void add_owned(Strings *lines, const char *label, char *text) {
    if (text)
        strings_addf(lines, "  %-9s %s", label, text);
    free(text);
}

static void print_verdict(const Run *run, const Ends *ends, LowerLimit lower) {
    const Workspace *workspace = &run->workspace;
    const Problem *problem = workspace_problem(workspace);
    const Settings *settings = &problem->settings;
    const Verdict *verdict = &workspace->verdict;
    Strings lines = {0};
    ARRAY_PUSH(lines, verdict_headline(verdict, problem, run->evidence));
    add_owned(&lines, "claim", verdict_claim(verdict, problem));
    add_owned(&lines, "policy", workspace_policy_name(workspace));
    if (problem_from_logs(problem))
        add_owned(&lines, "settings",
                  string_format("delta %g, beta %g, horizon %s, bound %s, %s logs", settings->delta,
                                settings->beta, settings_horizon(settings).text,
                                BOUND_NAMES[settings->bound], DYNAMICS_NAMES[settings->dynamics]));
    else
        add_owned(&lines, "settings",
                  string_format("delta %g, horizon %s, source model", settings->delta,
                                settings_horizon(settings).text));
    add_owned(&lines, "step", describe_step(workspace->system, settings, false));
    if (ends) {
        add_owned(&lines, "start", string_format("risk %s", number_risk(verdict->start_risk).text));
        add_owned(&lines, "observed", describe_ends(ends, settings));
    }
    add_owned(&lines, "episodes", describe_episodes(workspace, (Cell){0, FROM_THEIR_START}));
    if (!settings->from_start)
        add_owned(&lines, "worst", describe_episodes(workspace, verdict->worst));
    if (run->evidence)
        add_owned(&lines, "evidence", describe_drift(run->evidence, settings));
    for (Concern concern = 0; concern < CONCERNS; concern++)
        if ((system_concerns(workspace->system, settings) | verdict->doubts) & concern_bit(concern))
            add_owned(&lines, concern_is_doubt(concern) ? "doubt" : "warning",
                      string_copy(CONCERN_NAMES[concern]));
    add_owned(&lines, "advice", describe_way_out(workspace, false));
    if (verdict->outcome == VERDICT_UNSAFE)
        add_owned(&lines, "meaning", refutation_describe(lower, settings));
    run_print_lines(run, &lines);
}

/* Under `strict`, a pass that guarantees nothing is in doubt. */
static Outcome judge_strictly(Run *run) {
    const Verdict *verdict = &run->workspace.verdict;
    const Problem *problem = workspace_problem(&run->workspace);
    if (!problem->settings.strict || !verdict_is_unproven(verdict, problem, run->evidence))
        return verdict->outcome;
    const char *cause = "the logs show more drift than delta allows";
    if (verdict->exploratory)
        cause = "the policy was chosen on these logs";
    else if (!problem->sampling.bound->guarantees)
        cause = "the bound gives no guarantee";
    strings_addf(&run->remarks, "SAFE? is no pass under strict: %s", cause);
    return VERDICT_IN_DOUBT;
}

/* Only a verdict that fails is worth a second solve. */
static LowerLimit try_to_refute(Run *run) {
    Workspace *workspace = &run->workspace;
    if (workspace->verdict.outcome != VERDICT_UNSAFE)
        return (LowerLimit){.lower_risk = NAN};
    jobs_want(&workspace->jobs, JOB_REFUTATION);
    run_work(run);
    return refutation_result(&workspace->jobs.refutation, workspace_problem(workspace),
                             &workspace->verdict);
}

bool command_check(Run *run, Error *error) {
    if (!run_take_worst_case(run, error))
        return false;
    const Workspace *workspace = &run->workspace;
    const Problem *problem = workspace_problem(workspace);
    Keeping keeping = problem->model->start.count ? flow_needs(problem) : KEEP_VERDICT;
    if (!verdict_check_threshold(problem, error) || !solve(run, keeping, error))
        return false;
    const Verdict *verdict = &workspace->verdict;
    run_question_pass(run);
    LowerLimit lower = try_to_refute(run);
    if (way_out_needs_split(workspace, false))
        workspace_finish(&run->workspace, JOB_SPLIT);
    Flow flow = {0};
    const Ends *ends = problem->model->start.count ? &flow.ends : NULL;
    if (ends) {
        flow_start(&flow, problem, workspace_risks(workspace), NULL, false);
        flow_run(&flow, NO_DEADLINE);
    }
    Outcome outcome = judge_strictly(run);
    run->status = outcome == VERDICT_UNSAFE ? EXIT_EXCEEDED : EXIT_TROUBLE;
    if (outcome == VERDICT_SAFE)
        run->status = EXIT_DONE;
    if (run->format == FORMAT_TABLE) {
        print_verdict(run, ends, lower);
    } else {
        char *advice = describe_way_out(workspace, false);
        Report report;
        report_begin(&report, run->out, run->format, NULL);
        report_flag(&report, "safe", outcome == VERDICT_SAFE);
        report_text(&report, "verdict", OUTCOME_NAMES[outcome]);
        report_cell(&report, workspace, "worst", verdict->worst);
        report_basis(&report, workspace);
        report_text(&report, "advice", advice);
        report_ends(&report, ends);
        report_drift(&report, run->evidence, &problem->settings);
        report_warnings(&report, system_concerns(workspace->system, &problem->settings));
        report_step(&report, workspace->system, &problem->settings);
        report_number(&report, "lower_risk", lower.lower_risk);
        report_flag(&report, "refuted", lower.refuted);
        report_gap(&report, workspace);
        report_episodes(&report, workspace, "episodes", (Cell){0, FROM_THEIR_START});
        report_episodes(&report, workspace, "worst_episodes", verdict->worst);
        report_end(&report);
        if (advice)
            ARRAY_PUSH(run->remarks, advice);
    }
    flow_free(&flow);
    return true;
}
