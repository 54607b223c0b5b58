#include "safemap/base/output_file.h"
#include "safemap/cli/commands.h"
#include "safemap/proposal/proposal.h"
#include "safemap/words/describe_reading.h"

#include <sys/stat.h>

/* Reads the logs as proposed, which tries the recipe and finds the states. */
static bool try_proposal(Run *run, Proposal *proposal, Error *error) {
    Inputs inputs;
    inputs_copy(&inputs, &proposal->inputs);
    inputs.skip_bad_rows = true;
    bool ok = run_load(run, &inputs, error);
    inputs_free(&inputs);
    if (!ok)
        return false;
    const System *system = run->workspace.system;
    Settings settings = workspace_settings(&run->workspace);
    proposal_list_states(proposal, system);
    describe_concerns(system, &settings, verdict_doubts(system, &settings), false, &run->remarks);
    return true;
}

bool command_init(Run *run, Error *error) {
    const Arguments *arguments = run->arguments;
    const char *path = arguments->values[OPTION_OUTPUT];
    struct stat status;
    if (arguments->inputs.model_path || !arguments->inputs.logs.count)
        return FAIL(error, NOWHERE,
                    "init needs a log, and no model; write safemap init LOG --output MODEL.yaml");
    if (path && stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0)
        return FAIL(error, (Place){path, 0},
                    "this file exists, and would be lost; choose another name, or remove it");
    Proposal proposal;
    bool ok = proposal_make(&proposal, &arguments->inputs, error) &&
              (proposal.is_model || try_proposal(run, &proposal, error));
    char *text = ok ? proposal_write(&proposal, path) : NULL;
    ok = ok && output_file_write(path, text, error);
    if (proposal.caution)
        strings_addf(&run->remarks, "%s", proposal.caution);
    if (ok && !proposal_knows_failure(&proposal))
        strings_addf(
            &run->remarks,
            "the model does not yet say what failure is; its comments list the candidates");
    free(text);
    proposal_free(&proposal);
    return ok;
}
