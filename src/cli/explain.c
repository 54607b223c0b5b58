/* explain. */
#include "safemap/cli/commands.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_replay.h"

static void report_working(Report *report, const Problem *problem, const Backup *backup) {
    bool ball = problem_is_ball(problem);
    double radius = ball_radius(backup, problem);
    report_number(report, "samples",
                  problem_from_logs(problem) ? parts_samples(&backup->parts) : (double)NAN);
    report_flag(report, "no_data", backup->unknown > 0);
    report_number(report, "rho", ball ? backup->margin : (double)NAN);
    report_number(report, "radius", ball ? radius : (double)NAN);
    report_number(report, "lambda", ball ? dual_lambda(backup, radius) : (double)NAN);
    report_open_list(report, "successors");
    ARRAY_EACH (successor, backup->successors) {
        Entry interval = backup_interval(backup, problem, successor->state);
        report_open_object(report, NULL);
        report_text(report, "state", successor_name(problem->model, successor));
        report_number(report, "risk", successor->value);
        report_number(report, "seen", successor->seen);
        report_number(report, "lower", interval.low);
        report_number(report, "upper", interval.high);
        report_number(report, "worst", successor->worst);
        report_close(report);
    }
    report_close(report);
}

static void report_actions(Report *report, const Workspace *workspace, Cell cell,
                           const Backup *backup) {
    const Problem *problem = workspace_problem(workspace);
    Backup trial = {0};
    report_open_list(report, "actions");
    ARRAY_EACH (part, backup->parts) {
        if (part->action == NO_ACTION)
            continue;
        report_open_object(report, NULL);
        report_text(report, "action", names_at(&problem->model->actions, part->action));
        report_number(report, "probability", part->weight);
        double samples = part->row ? part->row->total : 0;
        report_number(report, "samples", problem_from_logs(problem) ? samples : (double)NAN);
        report_number(report, "risk",
                      backup_try(&trial, problem, workspace_risks(workspace), cell,
                                 (Part){part->action, 1, part->row}));
        report_close(report);
    }
    report_close(report);
    backup_free(&trial);
}

static void report_future(Report *report, const Workspace *workspace, Cell cell) {
    const Risks *risks = workspace_risks(workspace);
    report_ends(report, &workspace->jobs.ends.ends);
    report_open_list(report, "path");
    ARRAY_EACH (way, workspace->jobs.path.waypoints) {
        report_open_object(report, NULL);
        report_number(report, "time", way->step);
        report_text(report, "state", names_at(&workspace->system->model.states, way->state));
        report_number(report, "probability", way->chance);
        report_close(report);
    }
    report_close(report);
    report_open_list(report, "over_time");
    for (int step = 0; step < risks->horizon; step++)
        report_number(report, NULL, risks_at(risks, (Cell){step, cell.slot}));
    report_close(report);
}

static void report_replay(Report *report, const Workspace *workspace, Cell cell) {
    const Problem *problem = workspace_problem(workspace);
    const Model *model = problem->model;
    ReplayAccount account;
    if (!solver_replay_account(&workspace->solver, cell, &account))
        return;
    report_open_object(report, "replay");
    report_text(report, "part",
                BOUND_NAMES[replay_gave_risk(problem, &account) ? BOUND_REPLAY : BOUND_TIGHT]);
    report_number(report, "tight_alone", account.backed);
    report_number(report, "replay_alone", account.replayed);
    report_number(report, "runs_used", account.runs_used);
    report_number(report, "runs", account.runs);
    report_number(report, "stranded", account.stranded);
    report_open_list(report, "stranded_in");
    for (const Shortage *at = account.shortages;
         at < account.shortages + MOST_SHORTAGES && at->runs; at++) {
        report_open_object(report, NULL);
        report_number(report, "time", at->cell.step == UNKNOWN ? (double)NAN : at->cell.step);
        report_text(report, "state", model_slot_name(model, at->cell.slot));
        report_text(report, "action",
                    at->action == NO_ACTION ? NULL : names_at(&model->actions, at->action));
        report_number(report, "runs", at->runs);
        report_close(report);
    }
    report_close(report);
    report_close(report);
}

static void report_growth(Report *report, const Growth *growth, int slot) {
    report_open_list(report, "growth");
    for (int point = 0; point < growth->points; point++) {
        report_open_object(report, NULL);
        report_number(report, "horizon", 1 << point);
        report_number(report, "risk", growth_at(growth, slot, point));
        report_close(report);
    }
    report_close(report);
}

bool command_explain(Run *run, Error *error) {
    Workspace *workspace = &run->workspace;
    const Problem *problem = workspace_problem(workspace);
    const char *const *values = run->arguments->values;
    Cell cell = {0, 0};
    if (!option_required(run->arguments, OPTION_STATE, error) ||
        !problem_find_cell(problem, values[OPTION_TIME], values[OPTION_STATE], &cell, error))
        return false;
    jobs_aim_at(&workspace->jobs, cell);
    jobs_want(&workspace->jobs, JOB_SPLIT);
    jobs_want(&workspace->jobs, JOB_ENDS);
    jobs_want(&workspace->jobs, JOB_PATH);
    if (problem->settings.unbounded)
        jobs_want(&workspace->jobs, JOB_GROWTH);
    run_work(run);
    run_tell_gap(run, workspace->verdict.gap);
    if (run->format == FORMAT_TABLE) {
        Strings lines = {0};
        describe_cell(workspace, cell, &lines);
        run_print_lines(run, &lines);
        return true;
    }
    RiskParts parts = split_at(&workspace->jobs.split, workspace_risks(workspace), cell);
    Backup backup = {0};
    Report report;
    backup_run(&backup, problem, workspace_risks(workspace), cell);
    report_begin(&report, run->out, run->format, NULL);
    report_number(&report, "time", cell.step);
    report_text(&report, "state", model_slot_name(problem->model, cell.slot));
    report_number(&report, "risk", risks_at(workspace_risks(workspace), cell));
    report_number(&report, "observed", parts.observed);
    report_number(&report, "drift", parts.drift);
    report_number(&report, "sampling", parts.sampling);
    report_working(&report, problem, &backup);
    report_actions(&report, workspace, cell, &backup);
    report_future(&report, workspace, cell);
    if (problem->model->state_notes.count)
        report_text(&report, "variables", model_slot_note(problem->model, cell.slot));
    if (problem->settings.best_case)
        report_owned(&report, "case", settings_get(&problem->settings, SETTING_CASE));
    if (problem->settings.unbounded)
        report_growth(&report, &workspace->jobs.growth, cell.slot);
    report_replay(&report, workspace, cell);
    report_end(&report);
    backup_free(&backup);
    return true;
}
