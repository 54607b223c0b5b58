#include "safemap/output/export.h"

#include "safemap/base/number.h"
#include "safemap/base/output_file.h"
#include "safemap/base/path.h"
#include "safemap/exchange/chain.h"
#include "safemap/exchange/svg.h"
#include "safemap/exchange/tables.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_reading.h"

const char *const EXPORT_NAMES[] = {"policy", "worst-case", "prism", "drn", "svg", NULL};

bool workspace_check_output(const Workspace *workspace, const char *path, Error *error) {
    bool loaded = false;
    ARRAY_EACH (file, workspace->system->model_files)
        loaded = loaded || (path && path_same_file(path, *file));
    ARRAY_EACH (file, workspace->system->logs.files)
        loaded = loaded || (path && path_same_file(path, file->spec.pattern));
    return !loaded || FAIL(error, (Place){path, 0},
                           "this is one of the inputs, and would be lost; choose another name");
}

static char *shell_quoted(const char *word) {
    Text quoted = {0};
    bool plain =
        !word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./,")];
    text_add(&quoted, plain ? "" : "'");
    for (; *word; word++)
        text_addf(&quoted, *word == '\'' ? "'\\%c'" : "%c", *word);
    text_add(&quoted, plain ? "" : "'");
    return text_release(&quoted);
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

static bool write_prism(Workspace *workspace, const char *path, Strings *hints, Error *error) {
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
                         workspace_risks(workspace));
            ok = output_file_close(&labels, true, error);
        }
        ok = output_file_close(&transitions, ok, error);
    }
    hint_at_checker(workspace, EXPORT_PRISM, stem, hints);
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

bool workspace_export(Workspace *workspace, const Evidence *evidence, ExportKind kind,
                      const char *path, Strings *hints, Error *error) {
    const Problem *problem = workspace_problem(workspace);
    const Risks *risks = workspace_risks(workspace);
    OutputFile file;
    if ((kind == EXPORT_PRISM || kind == EXPORT_DRN) && !check_chain(problem, error))
        return false;
    workspace->jobs.wanted = 0;
    workspace_work(workspace, NO_DEADLINE);
    if (risks->gap > 0)
        ARRAY_PUSH(*hints, verdict_gap_note(risks->gap, &problem->settings));
    if (kind == EXPORT_PRISM)
        return write_prism(workspace, path, hints, error);
    if (!workspace_check_output(workspace, path, error) || !output_file_open(&file, path, error))
        return false;
    bool ok = true;
    if (kind == EXPORT_POLICY) {
        ok = export_policy(file.stream, problem, risks, error);
        if (problem_from_logs(problem) && problem_policy_at(problem, (Cell){0, 0}) == POLICY_LOGGED)
            ARRAY_PUSH(*hints, string_copy("`logged` is written as the actions' frequencies; as a "
                                           "mixture it has wider margins than the pooled samples"));
    } else if (kind == EXPORT_WORST_CASE) {
        export_worst_case(file.stream, problem, risks);
    } else if (kind == EXPORT_DRN) {
        export_drn(file.stream, problem, risks);
        hint_at_checker(workspace, kind, path, hints);
    } else {
        write_svg(file.stream, workspace, evidence);
    }
    return output_file_close(&file, ok, error);
}
