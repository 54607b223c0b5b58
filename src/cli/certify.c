/* certify is check, of the hidden episodes. */
#include "safemap/workspace/certify.h"

#include "safemap/cli/commands.h"

bool run_turn_to_hidden(Run *run, Error *error) {
    if (!run_take_worst_case(run, error) || !certify_begin(&run->workspace, &run->workspace, error))
        return false;
    run->loading.options.holdout = 0; /* drift counts against a pass in whichever part it shows */
    return true;
}
