#include "safemap/tui/notes.h"

#include "safemap/tui/facts.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shell.h"
#include "safemap/workspace/describe.h"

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
    add_owned(lines, verdict_label(&workspace->verdict, problem, app->session.drift.evidence),
              verdict_summary(&workspace->verdict, problem));
    add_owned(lines, NULL, verdict_claim(&workspace->verdict, problem));
    add_owned(lines, NULL, describe_way_out(workspace, true));
    if (verdict_needs_evidence(&workspace->verdict, problem))
        add_owned(lines, NULL, describe_drift(app->session.drift.evidence, &problem->settings));
    Strings facts = {0};
    facts_gather(app, &facts);
    ARRAY_EACH (fact, facts)
        strings_addf(lines, "  %s", *fact);
    strings_free(&facts);
    for (Doubt doubt = 0; doubt < DOUBTS; doubt++)
        if (workspace->verdict.doubts & 1U << doubt) {
            strings_addf(lines, "Doubt %s", DOUBT_NAMES[doubt]);
            add_owned(lines, NULL,
                      verdict_explain_doubt(workspace->system, &problem->settings, doubt));
            strings_addf(
                lines,
                "  See the problems in view 3. If you have ruled this out, type :set accept %s",
                DOUBT_NAMES[doubt]);
        }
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
