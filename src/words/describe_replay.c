#include "safemap/words/describe_replay.h"

#include "safemap/base/number.h"

bool replay_gave_risk(const Problem *problem, const ReplayAccount *account) {
    return problem->settings.best_case ? account->replayed > account->backed
                                       : account->replayed < account->backed;
}

char *describe_shortage(const Model *model, Shortage shortage) {
    Text text = {0};
    text_addf(&text, "state %s", model_slot_name(model, shortage.cell.slot));
    if (shortage.action != NO_ACTION)
        text_addf(&text, ", action %s", names_at(&model->actions, shortage.action));
    if (shortage.cell.step != UNKNOWN)
        text_addf(&text, ", t=%d", shortage.cell.step);
    return text_release(&text);
}

void describe_replay(const Workspace *workspace, Cell cell, Strings *lines) {
    const Problem *problem = workspace_problem(workspace);
    ReplayAccount account;
    if (!solver_replay_account(&workspace->solver, cell, &account))
        return;
    strings_addf(lines, "The risk is that of %s",
                 replay_gave_risk(problem, &account) ? "the replay; the tables below are tight's"
                                                     : "tight, as the replay is no sharper");
    strings_addf(lines, "  tight       %s  at β/2", number_risk(account.backed).text);
    strings_addf(lines, "  replay      %s%s%s%s", number_risk(account.replayed).text,
                 account.runs_used ? "  with n = " : "",
                 account.runs_used ? number_grouped(account.runs_used).text : "",
                 account.runs_used > account.runs ? "; runs beyond the data count as stranded"
                                                  : "");
    strings_addf(lines, "  runs        %s, of which %s found no further sample",
                 number_grouped(account.runs).text, number_grouped(account.stranded).text);
    for (int i = 0; i < MOST_SHORTAGES && account.shortages[i].runs; i++) {
        char *place = describe_shortage(problem->model, account.shortages[i]);
        strings_addf(lines, "  %-11s %s in %s", i ? "" : "stranded",
                     number_grouped(account.shortages[i].runs).text, place);
        free(place);
    }
}
