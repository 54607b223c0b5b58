#include "safemap/output/export.h"

#include "safemap/base/number.h"
#include "safemap/base/output_file.h"
#include "safemap/base/path.h"
#include "safemap/exchange/chain.h"
#include "safemap/exchange/svg.h"
#include "safemap/exchange/tables.h"
#include "safemap/output/page.h"
#include "safemap/output/reproduce.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_reading.h"

#include <assert.h>
#include <sys/stat.h>

const char *const EXPORT_NAMES[] = {"policy", "worst-case", "prism", "drn", "svg", "html", NULL};

bool workspace_check_output(const Workspace *workspace, const char *path, Error *error) {
    bool loaded = false;
    ARRAY_EACH (file, workspace->system->model_files)
        loaded = loaded || (path && path_same_file(path, *file));
    ARRAY_EACH (file, workspace->system->logs.files)
        loaded = loaded || (path && path_same_file(path, file->spec.pattern));
    return !loaded || FAIL(error, (Place){path, 0},
                           "this is one of the inputs, and would be lost; choose another name");
}

static bool is_wanted(const Export *export, Error *error) {
    return !export->progress.cancelled || FAIL(error, NOWHERE, "the export was called off");
}

static void hint_at_checker(const Workspace *workspace, ExportKind kind, const char *path,
                            Strings *hints) {
    char *property = export_property(workspace_problem(workspace)),
         *file = shell_quoted(path ? path : "FILE.drn");
    bool replayed = workspace_risks(workspace)->backed;
    double risk = replayed
                      ? verdict_judged_risk(workspace_problem(workspace), &workspace->solver.backed)
                      : workspace->verdict.judged;
    ARRAY_PUSH(
        *hints,
        string_format("to confirm the risk %s%s, run:", number_exact(risk).text,
                      replayed ? " of tight at half of beta, as runs cannot be exported" : ""));
    if (kind == EXPORT_PRISM)
        ARRAY_PUSH(*hints, string_format(
                               "prism -importtrans %s.tra -importlabels %s.lab -explicit -pf '%s'",
                               file, file, property));
    else
        ARRAY_PUSH(*hints,
                   string_format("storm --explicit-drn %s --uncertainty-resolution max --prop '%s'",
                                 file, property));
    free(property);
    free(file);
}

/* If one could not be written, the other is not kept. */
static bool close_both(OutputFile *first, OutputFile *second, bool keep, Error *error) {
    if (fflush(second->stream) != 0 || ferror(second->stream))
        return output_file_close(first, output_file_close(second, keep, error), error);
    return output_file_close(second, output_file_close(first, keep, error), error);
}

static bool write_prism(Workspace *workspace, Export *export, Error *error) {
    const char *path = export->path;
    if (!path || string_equal(path, "-"))
        return FAIL(error, NOWHERE, "PRISM takes two files; give their stem with --output");
    char *stem =
        string_slice(path, strlen(path) - (string_ends(path, ".tra") ? strlen(".tra") : 0));
    char *paths[] = {string_format("%s.tra", stem), string_format("%s.lab", stem)};
    OutputFile transitions, labels;
    bool ok = workspace_check_output(workspace, paths[0], error) &&
              workspace_check_output(workspace, paths[1], error) &&
              output_file_open(&transitions, paths[0], error);
    if (ok) {
        ok = output_file_open(&labels, paths[1], error);
        if (ok) {
            export_prism(transitions.stream, labels.stream, workspace_problem(workspace),
                         workspace_risks(workspace), &export->progress);
            ok = close_both(&transitions, &labels, is_wanted(export, error), error);
        } else {
            output_file_close(&transitions, false, error);
        }
    }
    hint_at_checker(workspace, EXPORT_PRISM, stem, &export->hints);
    free(stem);
    free(paths[0]);
    free(paths[1]);
    return ok;
}

static void write_svg(FILE *out, const Workspace *workspace, const Evidence *evidence) {
    const Problem *problem = workspace_problem(workspace);
    char *policy = workspace_policy_name(workspace),
         *drift = verdict_needs_evidence(&workspace->verdict, problem)
                      ? describe_drift(evidence, &problem->settings)
                      : NULL;
    char *step = describe_step(workspace->system, &problem->settings, false);
    export_svg(out, problem, workspace_risks(workspace),
               &(SvgCaptions){&workspace->verdict, evidence, policy, step, drift});
    free(step);
    free(policy);
    free(drift);
}

/* The exported chain unrolls the worst case over the horizon, from a start distribution. */
static bool check_chain(const Problem *problem, Error *error) {
    if (problem->settings.best_case)
        return FAIL(error, NOWHERE,
                    "a PRISM or Storm model holds the worst case only; leave out --case best, or "
                    "export --as worst-case for the best case's transitions");
    if (problem->settings.unbounded)
        return FAIL(error, NOWHERE,
                    "a PRISM or Storm model has a state for each step; give a number of steps with "
                    "--horizon, or export --as worst-case");
    if (problem->settings.from_start && problem->model->start_is_open)
        return FAIL(error, NOWHERE,
                    "a PRISM or Storm model cannot be written for the worst of several starts; "
                    "choose one with --start, or leave out --from-start");
    return true;
}

/* So that a mistyped folder is told before a long solve. A pipe or a device is opened only once. */
static bool try_output(const Workspace *workspace, const char *path, Error *error) {
    struct stat status;
    OutputFile file;
    if (!path || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return true;
    if (!workspace_check_output(workspace, path, error) || !output_file_open(&file, path, error))
        return false;
    output_file_close(&file, false, error);
    return true;
}

static bool write_policy(FILE *out, const Workspace *workspace, Export *export, Error *error) {
    const Problem *problem = workspace_problem(workspace);
    if (problem_from_logs(problem) && problem_policy_at(problem, (Cell){0, 0}) == POLICY_LOGGED)
        strings_addf(&export->hints, "`logged` is written as the actions' frequencies; as a "
                                     "mixture it has wider margins than the pooled samples");
    return export_policy(out, problem, workspace_risks(workspace), &export->progress, error);
}

static bool write_file(const Workspace *workspace, Export *export, const ReportStudy *study,
                       Error *error) {
    const Problem *problem = workspace_problem(workspace);
    const Risks *risks = workspace_risks(workspace);
    OutputFile file;
    if (!workspace_check_output(workspace, export->path, error) ||
        !output_file_open(&file, export->path, error))
        return false;
    bool ok = true;
    export_goes_on(&export->progress, "writing", 0);
    if (export->kind == EXPORT_POLICY) {
        ok = write_policy(file.stream, workspace, export, error);
    } else if (export->kind == EXPORT_WORST_CASE) {
        export_worst_case(file.stream, problem, risks, &export->progress);
    } else if (export->kind == EXPORT_DRN) {
        export_drn(file.stream, problem, risks, &export->progress);
        hint_at_checker(workspace, export->kind, export->path, &export->hints);
    } else if (export->kind == EXPORT_SVG) {
        write_svg(file.stream, workspace, export->evidence);
    } else {
        page_write(file.stream, workspace, study, export->evidence, export->order);
    }
    return output_file_close(&file, ok && is_wanted(export, error), error);
}

bool workspace_export(Workspace *workspace, Export *export, Error *error) {
    const Problem *problem = workspace_problem(workspace);
    ExportKind kind = export->kind;
    if ((kind == EXPORT_PRISM || kind == EXPORT_DRN) && !check_chain(problem, error))
        return false;
    if (kind != EXPORT_PRISM && !try_output(workspace, export->path, error))
        return false;
    if (!report_study_solve(workspace, &export->progress))
        return is_wanted(export, error);
    assert(export->evidence || !export_shows_verdict(kind) ||
           !verdict_needs_evidence(&workspace->verdict, problem));
    if (workspace_risks(workspace)->gap > 0)
        ARRAY_PUSH(export->hints,
                   verdict_gap_note(workspace_risks(workspace)->gap, &problem->settings));
    if (kind == EXPORT_PRISM)
        return write_prism(workspace, export, error);
    ReportStudy study = {0};
    if (kind == EXPORT_HTML)
        report_study_make(&study, workspace, export->evidence, &export->progress);
    bool ok = is_wanted(export, error) && write_file(workspace, export, &study, error);
    report_study_free(&study);
    return ok;
}
