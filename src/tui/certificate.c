#include "safemap/tui/certificate.h"

#include "safemap/base/number.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shell.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_reading.h"
#include "safemap/workspace/certify.h"

static void add_owned(Strings *lines, const char *label, char *text) {
    if (text)
        strings_addf(lines, "  %s%s", label, text);
    free(text);
}

static void add_doubts(const Workspace *judge, Strings *lines) {
    Strings doubts = {0};
    describe_concerns(judge->system, &workspace_problem(judge)->settings, judge->verdict.doubts,
                      true, &doubts);
    if (doubts.count)
        strings_addf(lines, "What stops a pass");
    ARRAY_EACH (doubt, doubts)
        strings_addf(lines, "  %s", *doubt);
    strings_free(&doubts);
}

static void add_verdict(const Workspace *judge, const Evidence *evidence, Strings *lines) {
    const Problem *problem = workspace_problem(judge);
    const Verdict *verdict = &judge->verdict;
    ARRAY_PUSH(*lines, verdict_headline(verdict, problem, evidence));
    add_owned(lines, "", verdict_claim(verdict, problem));
    if (verdict_needs_evidence(verdict, problem))
        add_owned(lines, "", describe_drift(evidence, &problem->settings));
    add_owned(lines, "policy: ", workspace_policy_name(judge));
    strings_addf(lines, "  %s hidden samples",
                 number_grouped(system_accounts(judge->system, &problem->settings).samples).text);
    add_doubts(judge, lines);
    strings_addf(lines, "The hold-out is now spent");
    strings_addf(lines, "  It covers no other policy or settings. :w records that in the model.");
}

/* Only the finished verdict is shown, and a pass only once drift has been looked for. */
static void fill(App *app, Strings *lines) {
    Workspace *judge = &app->shell->judge;
    if (!judge->question) {
        strings_addf(lines, "Another model has been opened.");
        return;
    }
    app->unfinished = app->unfinished || workspace_has_work(judge);
    if (!workspace_work(judge, app->frame_deadline)) {
        strings_addf(lines, "Replaying the hidden episodes: %d%%",
                     (int)(100 * solver_progress(&judge->solver)));
        return;
    }
    bool needs_evidence = verdict_needs_evidence(&judge->verdict, workspace_problem(judge));
    const Evidence *evidence =
        needs_evidence ? session_judged_evidence(&app->session, judge, false) : NULL;
    if (needs_evidence && !evidence)
        strings_addf(lines, "Looking for drift in the logs");
    else
        add_verdict(judge, evidence, lines);
}

void certificate_open(App *app, const char *rest) {
    Error error;
    bool ok = (!*rest || FAIL(&error, NOWHERE, "certify takes nothing after it")) &&
              (!(session_outdated(&app->session) || session_is_loading(&app->session)) ||
               FAIL(&error, NOWHERE,
                    "nothing was certified, as what is shown is not what the files say; wait for "
                    "them, mend them, or :reload")) &&
              certify_begin(app_workspace(app), &app->shell->judge, &error);
    if (!app_check(app, ok, &error))
        return;
    session_judged_evidence(&app->session, &app->shell->judge, true);
    overlay_open(app, "Verdict on the hidden episodes", fill, NULL);
}

const char *certificate_outcome(const App *app) {
    const Workspace *judge = &app->shell->judge;
    return judge->question && !workspace_has_work(judge) ? OUTCOME_NAMES[judge->verdict.outcome]
                                                         : NULL;
}
