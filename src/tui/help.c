/* What the overlays say: the help, the notes, the examples. */
#include "safemap/base/unicode.h"
#include "safemap/tui/app.h"
#include "safemap/workspace/describe.h"
#include "safemap/workspace/examples.h"

static void add_table(const Binding *table, Strings *lines) {
    for (; table->act; table++)
        if (table->help)
            strings_addf(lines, "  %s%*s %s", table->shown, unicode_padding(table->shown, 11), "",
                         table->help);
}

static void fill_help(App *app, Strings *lines) {
    strings_addf(lines, "What you see");
    strings_addf(lines, "  Each cell is the risk of a state at a time: the worst-case probability "
                        "of reaching an unsafe state before a goal in the steps that are left. "
                        "δ allows for drift between runs, and β for finite data. New to this? Type "
                        ":learn for a lesson.");
    strings_addf(lines, "Settings (the mouse drags the sliders too)");
    add_table(SETTING_BINDINGS, lines);
    strings_addf(lines, "In this view (%s)", app->view->name);
    for (size_t i = 0; app->view->bindings[i]; i++)
        add_table(app->view->bindings[i], lines);
    if (app->lesson.open)
        add_table(LESSON_BINDINGS, lines);
    strings_addf(lines, "Everywhere");
    add_table(GENERAL_BINDINGS, lines);
    strings_addf(lines, "Commands");
    command_help(lines);
    strings_addf(lines, "Keys for :set");
    for (int i = 0; i < SETTINGS; i++)
        strings_addf(lines, "  %-11s %s", SETTING_TABLE[i].key, SETTING_TABLE[i].help);
}

void help_open(App *app, int which) {
    (void)which;
    overlay_open(app, "Help", fill_help, NULL);
}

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
    for (size_t i = 0; i < app->notes.count; i++)
        add_owned(lines, i ? NULL : "Notes", string_copy(app->notes.items[i]));
}

void notes_open(App *app, int which) {
    (void)which;
    overlay_open(app, "Claim and notes", fill_notes, NULL);
}

static void fill_examples(App *app, Strings *lines) {
    Examples examples = {0};
    (void)app;
    examples_list(&examples);
    ARRAY_EACH (example, examples)
        strings_addf(lines, " %-6s %s ", example->name, example->summary);
    examples_free(&examples);
}

static void choose_example(App *app, int line) {
    Examples examples = {0};
    examples_list(&examples);
    char *command = string_format("example %s", examples.items[line].name);
    command_run(app, command);
    free(command);
    examples_free(&examples);
}

void examples_open(App *app, int which) {
    (void)which;
    overlay_open(app, "Examples", fill_examples, choose_example);
}
