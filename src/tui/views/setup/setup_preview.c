/* What the whole log comes to as the draft reads it, and the doubts that this raises. */
#include "safemap/tui/shared/overlay.h"
#include "safemap/words/describe_reading.h"
#include "setup_state.h"

const char *setup_fault(const App *app) {
    const Study *study = setup_of(app)->study;
    if (!setup_is_settled(app))
        return NULL;
    if (!study || study->ok || setup_of(app)->reopened)
        return app->session.trouble;
    return study->error.message;
}

static ConcernSet concerns_of(const App *app) {
    const Workspace *workspace = &app->session.workspace;
    Settings settings = workspace_settings(workspace);
    if (!workspace->system || !setup_is_settled(app) || setup_fault(app))
        return 0;
    ConcernSet concerns =
        system_concerns(workspace->system, &settings) | workspace_doubts(workspace);
    /* Such a state is what the page on failure asks about. */
    return workspace->system->model.unsafe.count ? concerns
                                                 : concerns & ~concern_bit(WARNING_NEVER_LEFT);
}

static char *counted(double count, const char *noun) {
    return string_format("%s %s%s", number_grouped(count).text, noun, plural(count));
}

static void add_count(Text *text, double count, const char *noun) {
    char *item = counted(count, noun);
    text_add_item(text, " · ", item);
    free(item);
}

static void draw_counts(const System *system, Rect line, bool current) {
    Accounts accounts = ledger_total(&system->ledger, INT_MAX);
    Text text = {0};
    double episodes = 0;
    ARRAY_EACH (openings, system->logs.openings)
        episodes += (double)openings->count;
    add_count(&text, model_living_count(&system->model), "state");
    if (episodes > 0)
        add_count(&text, episodes, "episode");
    if (system->has_logs)
        add_count(&text, accounts.samples, "step");
    int x = canvas_put(line, 0, 0, current ? LOOK_STRONG : LOOK_FAINT, "%s · ", text.items);
    char *failures = system->has_logs ? counted(accounts.failures, "failure")
                                      : counted((double)system->model.unsafe.count, "unsafe state");
    if (system->model.unsafe.count)
        canvas_put(line, x, 0, current ? LOOK_DANGER : LOOK_FAINT, "%s", failures);
    else
        canvas_put(line, x, 0, LOOK_FAINT, "no failure yet");
    free(failures);
    ARRAY_FREE(text);
}

/* How many rows were used, or how far the reading has come. */
static char *status_of(const App *app) {
    const Session *session = &app->session;
    const System *system = session->workspace.system;
    if (session_is_loading(session) && session->progress.share > 0)
        return string_format("reading %.0f%%", 100 * session->progress.share);
    if (!setup_is_settled(app))
        return string_copy("reading");
    if (setup_fault(app) || !system)
        return string_copy("cannot be read so");
    if (!system->has_logs)
        return string_copy("probabilities, and no log");
    Text text = {0};
    Accounts accounts = ledger_total(&system->ledger, INT_MAX);
    accounts_describe(&accounts, &text);
    return text_release(&text);
}

/* Doubts come before warnings. */
static void list_remarks(const App *app, Strings *lines) {
    const SetupState *setup = setup_of(app);
    ConcernSet concerns = concerns_of(app);
    if (setup->study && setup->study->proposal.caution)
        strings_addf(lines, "Caution: %s", setup->study->proposal.caution);
    if (setup->edits.some_lost)
        strings_addf(lines, "Some policy edits have no place among these states and actions.");
    for (Concern concern = 0; concern < CONCERNS; concern++)
        if (concerns & concern_bit(concern))
            strings_addf(lines, "%s %s: %s", concern_is_doubt(concern) ? "Doubt" : "Warning",
                         CONCERN_NAMES[concern], CONCERN_SUMMARIES[concern]);
    if (setup->study && setup->study->proposal.more_counts.count)
        strings_addf(lines, "The counts in '%s' are not read; safemap init reads them too.",
                     setup->study->proposal.more_counts.items[0]);
    if (setup->reopened && setup->draft.origin.model_path &&
        app->session.workspace.system->log_specs.count > 1)
        strings_addf(lines, "This shows the first entry of logs. A change applies to every entry.");
}

/* For a line that is to spare. */
static void draw_first_cause(const App *app, Rect area) {
    ConcernSet concerns = concerns_of(app);
    if (!concerns)
        return;
    ARRAY_EACH (sign, app->session.workspace.system->signs)
        if (concerns & concern_bit(sign->concern)) {
            canvas_put(area, 2, 1, LOOK_FAINT, "%s", sign->cause);
            return;
        }
}

static void draw_remarks(App *app, Rect area) {
    Strings lines = {0};
    list_remarks(app, &lines);
    if (!lines.count && setup_is_settled(app))
        canvas_put(area, 0, 0, LOOK_FAINT, "✓ No doubts about this reading");
    if (lines.count == 1)
        draw_first_cause(app, area);
    if (lines.count) {
        Rect corner = rect_cut_right(&area, 7);
        canvas_put(corner, canvas_put(corner, 1, 0, LOOK_ACCENT, "!"), 0, LOOK_PLAIN, " more");
    }
    for (int y = 0; y < MIN((int)lines.count, area.height); y++)
        canvas_put(area, 0, y, LOOK_WARNING, "%s", lines.items[y]);
    strings_free(&lines);
}

void setup_draw_preview(App *app, Rect *area, bool roomy) {
    const System *system = app_workspace(app)->system;
    Rect box = rect_cut_bottom(area, 3 + roomy), rule = rect_cut_top(&box, 1);
    char *status = status_of(app);
    canvas_fill(rule, theme_look(LOOK_FAINT), "─");
    canvas_put(rule, canvas_put(rule, 1, 0, LOOK_ACCENT, " Preview "), 0, LOOK_FAINT, "%s ",
               status);
    free(status);
    if (setup_fault(app)) {
        if (canvas_paragraph(box, 0, LOOK_DANGER, setup_fault(app)) > box.height)
            canvas_right(box, 0, box.height - 1, LOOK_ACCENT, " ! more");
    } else if (system) {
        draw_counts(system, rect_cut_top(&box, 1), setup_is_settled(app));
        draw_remarks(app, box);
    }
}

static void fill_explanation(App *app, Strings *lines) {
    const Workspace *workspace = app_workspace(app);
    Settings settings = workspace_settings(workspace);
    Strings remarks = {0};
    if (setup_fault(app))
        strings_addf(&remarks, "%s", setup_fault(app));
    list_remarks(app, &remarks);
    if (concerns_of(app))
        describe_concerns(workspace->system, &settings, concerns_of(app), true, &remarks);
    strings_addf(lines, remarks.count ? "A doubt stops a pass until it is mended or accepted"
                                      : "There are no doubts so far");
    ARRAY_EACH (remark, remarks)
        strings_addf(lines, "  %s", *remark);
    strings_free(&remarks);
}

void setup_explain(App *app, int which) {
    (void)which;
    overlay_open(app, "Doubts", fill_explanation, NULL);
}
