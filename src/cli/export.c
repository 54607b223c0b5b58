/* export. */
#include "safemap/output/export.h"

#include "safemap/cli/commands.h"

bool command_export(Run *run, Error *error) {
    const Arguments *arguments = run->arguments;
    int kind = 0, order = STATES_BY_RISK;
    if (!option_required(arguments, OPTION_AS, error) ||
        !option_word(arguments, OPTION_AS, EXPORT_NAMES, &kind, error) ||
        !option_word(arguments, OPTION_SORT, STATE_ORDER_NAMES, &order, error))
        return false;
    if (arguments->values[OPTION_SORT] && kind != EXPORT_HTML)
        return FAIL(error, NOWHERE, "--sort goes only with --as html; leave it out");
    if (export_shows_verdict((ExportKind)kind))
        run_work(run);
    /* A report weighs δ against the logs whatever its verdict. */
    if (kind == EXPORT_HTML && problem_from_logs(workspace_problem(&run->workspace)))
        run_look_for_drift(run);
    else if (kind == EXPORT_SVG)
        run_question_pass(run);
    Export export = {.kind = (ExportKind)kind,
                     .path = arguments->values[OPTION_OUTPUT],
                     .order = (StateOrder)order,
                     .evidence = run->evidence};
    bool ok = workspace_export(&run->workspace, &export, error);
    strings_append(&run->remarks, &export.hints);
    strings_free(&export.hints);
    return ok;
}
