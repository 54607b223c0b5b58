#include "safemap/tui/notes.h"

#include "safemap/tui/facts.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shell.h"
#include "safemap/tui/verdict_lines.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_episodes.h"
#include "safemap/words/describe_reading.h"
#include "safemap/words/sentence.h"

static void add_owned(Strings *lines, const char *heading, char *text) {
    if (text && heading)
        strings_addf(lines, "%s", heading);
    if (text)
        strings_addf(lines, "  %s", text);
    free(text);
}

static void fill_notes(App *app, Strings *lines) {
    const Workspace *workspace = app_workspace(app);
    add_owned(lines, "What is shown is not what the files say now",
              string_copy(session_outdated(&app->session)));
    if (!app_has_question(app) || !workspace->verdict_current) {
        strings_addf(lines, "There is no verdict yet.");
        return;
    }
    const Problem *problem = app_problem(app);
    add_owned(lines, verdict_badge(app),
              describe_verdict(workspace, app->session.drift.evidence, false));
    add_owned(lines, NULL, verdict_summary(&workspace->verdict, problem));
    add_owned(lines, NULL, verdict_claim(&workspace->verdict, problem));
    if (workspace->verdict.outcome == VERDICT_UNSAFE &&
        jobs_want(&app_workspace(app)->jobs, JOB_REFUTATION))
        add_owned(lines, NULL,
                  refutation_describe(
                      refutation_result(&workspace->jobs.refutation, problem, &workspace->verdict),
                      &problem->settings));
    add_owned(lines, NULL, describe_way_out(workspace, true));
    if (verdict_needs_evidence(&workspace->verdict, problem))
        add_owned(lines, NULL, describe_drift(app->session.drift.evidence, &problem->settings));
    Strings facts = {0};
    facts_gather(app, &facts);
    ARRAY_EACH (fact, facts)
        strings_addf(lines, "  %s", *fact);
    strings_free(&facts);
    add_owned(lines, "The episodes' own share of failures",
              describe_episodes(workspace, (Cell){0, FROM_THEIR_START}));
    add_owned(lines, "A step is", describe_step(workspace->system, &problem->settings, false));
    Strings doubts = {0};
    describe_concerns(workspace->system, &problem->settings, workspace->verdict.doubts, true,
                      &doubts);
    char *not_markov = describe_markov_doubt(workspace, true);
    if (not_markov)
        ARRAY_PUSH(doubts, not_markov);
    for (size_t i = 0; i < doubts.count; i++)
        add_owned(lines, i ? NULL : "What stops a pass (view 3 shows the rows)",
                  string_copy(doubts.items[i]));
    strings_free(&doubts);
    for (size_t i = 0; i < MIN(workspace->system->logs.files.count, 5); i++) {
        const LogFile *file = &workspace->system->logs.files.items[i];
        add_owned(lines, source_label(file->spec.pattern), describe_log(file));
    }
    for (size_t i = 0; i < app->shell->notes.count; i++)
        add_owned(lines, i ? NULL : "Notes", string_copy(app->shell->notes.items[i]));
}

void notes_open(App *app, int which) {
    (void)which;
    overlay_open(app, "Claim and notes", fill_notes, NULL);
}
