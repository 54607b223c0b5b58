/* inspect and count. */
#include "safemap/base/number.h"
#include "safemap/cli/commands.h"
#include "safemap/system/count_writer.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_reading.h"

enum { MOST_LISTED = 10 };

bool command_count(Run *run, Error *error) {
    const System *system = run->workspace.system;
    Settings settings = workspace_settings(&run->workspace);
    bool keep_lost = run->arguments->values[OPTION_KEEP_LOST];

    if (!keep_lost && system_accounts(system, &settings).dropped)
        strings_addf(&run->remarks, "these counts do not show the dropped steps, so `check` on "
                                    "them will raise no doubt; --keep-lost keeps them");
    else if (!keep_lost && signs_concerns(&system->signs) & ALL_DOUBTS)
        strings_addf(&run->remarks, "these counts do not show the logs' doubts, so `check` on them "
                                    "will raise none; --keep-lost keeps them");
    const char *reason = describe_why_parts_differ(system);
    if (reason && !run->arguments->values[OPTION_QUIET])
        strings_addf(
            &run->remarks,
            "under this recipe the counts of parts of a log need not add up to the whole's, as %s",
            reason);
    return counts_write(run->out, system, &settings, keep_lost, error);
}

/* Of the living states, or with time-varying dynamics of their cells. */
typedef struct {
    double cells, with_data, least_samples;
} Extent;

static Extent extent_of(const System *system, const Settings *settings) {
    bool varying = settings->dynamics == TIME_VARYING;
    const Rules *rules = &system_counts(system, settings->dynamics)->rules;
    Extent extent = {(double)system->model.living.count * (varying ? settings->horizon : 1), 0,
                     NAN};
    ARRAY_EACH (row, rules->assignments)
        if (row->action == NO_ACTION && (!varying || row->steps.first < settings->horizon)) {
            extent.with_data++;
            extent.least_samples =
                fmin(extent.least_samples, rules->store.rows.items[row->row].total);
        }
    return extent;
}

static const char *file_name(const System *system, int file) {
    return source_label(system->logs.files.items[file].spec.pattern);
}

static void list_findings(const Evidence *evidence, const Model *model, bool against_model,
                          Strings *lines) {
    const Findings *findings =
        against_model ? &evidence->contradictions : &evidence->drift.findings;
    for (size_t i = 0; i < MIN(findings->count, MOST_LISTED); i++) {
        char *finding = evidence_describe(evidence, &findings->items[i], model, against_model);
        strings_addf(lines, "  %s", finding);
        free(finding);
    }
}

static void list_coverage(const Workspace *workspace, const Settings *settings, Strings *lines) {
    Extent extent = extent_of(workspace->system, settings);
    strings_addf(lines, "Coverage");
    strings_addf(lines, "  %s of %s %s have data; the least has %s sample%s",
                 number_grouped(extent.with_data).text, number_grouped(extent.cells).text,
                 settings->dynamics == TIME_VARYING ? "cells" : "living states",
                 number_grouped(fmax(extent.least_samples, 0)).text, plural(extent.least_samples));
    if (!workspace->question)
        strings_addf(lines, "  no costs are given, as %s", workspace->unready.message);
    for (size_t i = 0; i < MIN(workspace->jobs.scarcity.cells.count, MOST_LISTED); i++) {
        const Scarce *scarce = &workspace->jobs.scarcity.cells.items[i];
        char *cell = describe_scarce(workspace_problem(workspace), scarce);
        strings_addf(lines, "  lack of data costs %.4f in %s (N = %s)", scarce->cost, cell,
                     number_grouped(scarce->samples).text);
        free(cell);
    }
}

static void print_inspection(const Run *run, const Settings *settings, const Evidence *evidence) {
    const System *system = run->workspace.system;
    Accounts accounts = system_accounts(system, settings);
    Strings lines = {0}, notes = {0};
    Text text = {0};
    strings_addf(&lines, "Logs");
    ARRAY_EACH (file, system->logs.files) {
        char *reading = describe_log(file);
        strings_addf(&lines, "  %s: %s", source_label(file->spec.pattern), reading);
        free(reading);
    }
    accounts_describe(&accounts, &text);
    strings_addf(&lines, "  %s", text.items);
    strings_addf(&lines, "  %s samples, %s of them failures; %d states, %d actions; %s",
                 number_grouped(accounts.samples).text, number_grouped(accounts.failures).text,
                 names_count(&system->model.states), names_count(&system->model.actions),
                 DYNAMICS_NAMES[settings->dynamics]);
    char *step = describe_step(system, settings, false);
    strings_addf(&lines, "  a step is %s", step);
    free(step);
    list_coverage(&run->workspace, settings, &lines);
    ARRAY_PUSH(lines, describe_drift(evidence, settings));
    list_findings(evidence, &system->model, false, &lines);
    if (evidence->model_compared)
        strings_addf(&lines, "The logs %scontradict the model.",
                     evidence->contradictions.count ? "" : "do not ");
    list_findings(evidence, &system->model, true, &lines);
    strings_addf(&lines, "Problems: %s%s",
                 system->logs.problems.count
                     ? number_grouped((double)system->logs.problems.count).text
                     : "none",
                 system->logs.problems.count >= MOST_PROBLEMS ? ", and perhaps more" : "");
    ARRAY_EACH (problem, system->logs.problems)
        strings_addf(&lines, "  %s:%ld: %s", file_name(system, problem->file), problem->line,
                     problem->cause);
    workspace_notes(&run->workspace, &notes);
    ARRAY_EACH (note, notes)
        if (!strstr(*note, ": left out: "))
            strings_addf(&lines, "Note: %s", *note);
    run_print_lines(run, &lines);
    strings_free(&notes);
    ARRAY_FREE(text);
}

static void report_files(Report *report, const System *system) {
    report_open_list(report, "logs");
    ARRAY_EACH (file, system->logs.files) {
        report_open_object(report, NULL);
        report_text(report, "file", file->spec.pattern);
        report_text(report, "encoding", file->legacy_text ? "Windows-1252" : file->encoding);
        report_text(report, "separator", layout_separator_name(&file->layout));
        report_number(report, "header_line", (double)file->layout.header_line);
        report_text(report, "shape", SHAPE_NAMES[file->format.shape]);
        report_open_object(report, "roles");
        for (Role role = 0; role < LOG_ROLES; role++)
            if (log_format_has(&file->format, role))
                report_text(report, ROLE_NAMES[role], log_format_header(&file->format, role));
        report_close(report);
        report_close(report);
    }
    report_close(report);
    report_open_list(report, "problems");
    ARRAY_EACH (problem, system->logs.problems) {
        report_open_object(report, NULL);
        report_text(report, "file", system->logs.files.items[problem->file].spec.pattern);
        report_number(report, "line", (double)problem->line);
        const char *loss = problem->reason == NO_SAMPLE_CUT_OFF ? "gap" : "incomplete";
        report_text(report, "kind", problem->reason == NO_SAMPLE_BAD ? "bad" : loss);
        report_text(report, "cause", problem->cause);
        report_close(report);
    }
    report_close(report);
}

static void report_findings(Report *report, const Evidence *evidence, const Model *model,
                            bool against_model) {
    report_open_list(report, against_model ? "contradictions" : "drift");
    ARRAY_EACH (finding, *(against_model ? &evidence->contradictions : &evidence->drift.findings)) {
        report_open_object(report, NULL);
        report_number(report, "time",
                      finding->cell.step == UNKNOWN ? (double)NAN : finding->cell.step);
        report_text(report, "state", model_slot_name(model, finding->cell.slot));
        report_text(report, "action",
                    finding->action == NO_ACTION ? NULL
                                                 : names_at(&model->actions, finding->action));
        report_text(report, "next_state",
                    finding->target == SEVERAL_STATES ? NULL
                                                      : names_at(&model->states, finding->target));
        report_number(report, "at_least", finding->excess);
        report_owned(report, "text", evidence_describe(evidence, finding, model, against_model));
        report_close(report);
    }
    report_close(report);
}

static void report_coverage(Report *report, const Workspace *workspace, const Settings *settings) {
    Extent extent = extent_of(workspace->system, settings);
    report_open_object(report, "coverage");
    report_number(report, "cells", extent.cells);
    report_number(report, "with_data", extent.with_data);
    report_number(report, "least_samples", extent.least_samples);
    report_close(report);
    report_open_list(report, "costliest");
    ARRAY_EACH (scarce, workspace->jobs.scarcity.cells) {
        report_open_object(report, NULL);
        report_number(report, "time", scarce->cell.step);
        report_text(report, "state", model_slot_name(&workspace->system->model, scarce->cell.slot));
        report_number(report, "samples", scarce->samples);
        report_number(report, "cost", scarce->cost);
        report_close(report);
    }
    report_close(report);
}

static void report_inspection(const Run *run, const Settings *settings, const Evidence *evidence) {
    const System *system = run->workspace.system;
    Accounts accounts = system_accounts(system, settings);
    Strings notes = {0};
    Report report;
    report_begin(&report, run->out, run->format, NULL);
    report_files(&report, system);
    report_open_object(&report, "rows");
    report_number(&report, "total", (double)accounts_rows(&accounts));
    for (RowKind kind = 0; kind < ROW_KINDS; kind++)
        report_number(&report, ROW_KIND_KEYS[kind], (double)accounts.rows[kind]);
    report_close(&report);
    report_number(&report, "samples", accounts.samples);
    report_number(&report, "failures", accounts.failures);
    report_doubts(&report, verdict_doubts(system, settings));
    report_coverage(&report, &run->workspace, settings);
    report_drift(&report, evidence, settings);
    report_findings(&report, evidence, &system->model, false);
    report_findings(&report, evidence, &system->model, true);
    workspace_notes(&run->workspace, &notes);
    report_texts(&report, "notes", &notes);
    report_warnings(&report, system_concerns(system, settings));
    report_step(&report, system, settings);
    report_end(&report);
    strings_free(&notes);
}

bool command_inspect(Run *run, Error *error) {
    Settings settings = workspace_settings(&run->workspace);
    Drift drift;
    bool ok = loading_find_drift(&run->loading, run->workspace.system, &settings, run_show_progress,
                                 run, &drift, error);
    Evidence *evidence = run->evidence = evidence_new(drift);
    run_clear_progress(run);
    if (!ok)
        return false;
    evidence_compare_with_model(evidence, run->workspace.system, settings);
    workspace_finish(&run->workspace, JOB_SCARCITY);
    (run->format == FORMAT_TABLE ? print_inspection : report_inspection)(run, &settings, evidence);
    if (run->format != FORMAT_TABLE && evidence_refutes(evidence, &settings))
        ARRAY_PUSH(run->remarks, describe_drift(evidence, &settings));
    return true;
}
