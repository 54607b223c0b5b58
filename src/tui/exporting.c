#include "safemap/tui/exporting.h"

#include "safemap/base/path.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/shared/grid.h"

#include <sys/stat.h>

static bool may_begin(const Exporting *exporting, const App *app, ExportKind kind, const char *path,
                      Error *error) {
    struct stat status;
    if (!*path || string_equal(path, "-") || string_starts(path, "/dev/") ||
        (kind != EXPORT_PRISM && stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return FAIL(error, NOWHERE, "export needs a file; write :export %s FILE",
                    EXPORT_NAMES[kind]);
    if (exporting->thread)
        return FAIL(error, NOWHERE,
                    "%s is still being exported; wait for it, or press Esc to cancel it",
                    exporting->path);
    if (session_outdated(&app->session) || session_is_loading(&app->session))
        return FAIL(error, NOWHERE,
                    "nothing was exported, as what is shown is not what the files say; wait for "
                    "them, mend them, or :reload");
    return true;
}

/* Returns what to tell. */
static char *end(Exporting *exporting, bool *written) {
    Strings hints = {0};
    Error error;
    bool cancelled = export_thread_progress(exporting->thread)->cancelled ||
                     !export_thread_is_done(exporting->thread);
    *written = export_thread_end(exporting->thread, &hints, &error);
    char *told = strings_join(&hints, " ");
    if (*written)
        string_replace(&told, string_format("Exported %s%s%s", exporting->path,
                                            hints.count ? "; " : "", told));
    else if (cancelled)
        string_replace(&told,
                       string_format("The export of %s was called off, and nothing was written.",
                                     exporting->path));
    else
        string_replace(&told, string_copy(error.message));
    strings_free(&hints);
    free(exporting->path);
    *exporting = (Exporting){0};
    return told;
}

/* Whether the session's look for drift still bears on the question that was asked. */
static bool look_is_valid(const Exporting *exporting, App *app) {
    const Workspace *workspace = app_workspace(app);
    if (session_is_loading(&app->session) || session_outdated(&app->session) ||
        !app_has_question(app))
        return false;
    const Settings *now = &app_problem(app)->settings;
    return (workspace->system == exporting->awaited || workspace->inputs.follow) &&
           now->beta == exporting->settings.beta && now->dynamics == exporting->settings.dynamics;
}

static void await_evidence(Exporting *exporting, App *app) {
    Session *session = &app->session;
    bool written = false;
    if (!look_is_valid(exporting, app)) {
        char *told = end(exporting, &written);
        app_say(app, LOOK_WARNING,
                "%s The files, β or the pooling changed during the look for drift; export again.",
                told);
        free(told);
        return;
    }
    const Evidence *evidence = session_evidence(session);
    if (!evidence || session->drift.under_way || session->judged_drift.under_way)
        return;
    exporting->awaited = NULL;
    export_thread_start(exporting->thread, evidence);
}

void exporting_begin(Exporting *exporting, App *app, ExportKind kind, const char *path) {
    static const StateOrder ORDERS[SORTS] = {[SORT_MODEL] = STATES_AS_MODELLED,
                                             [SORT_RISK] = STATES_BY_RISK,
                                             [SORT_NAME] = STATES_BY_NAME};
    const Workspace *workspace = app_workspace(app);
    Error error;
    if (!app_check(app, may_begin(exporting, app, kind, path, &error), &error))
        return;
    exporting->thread = export_thread_new(workspace, kind, path, ORDERS[app->grid->sort]);
    exporting->path = string_copy(path);
    exporting->settings = app_problem(app)->settings;
    if (!export_shows_verdict(kind) || !problem_from_logs(app_problem(app))) {
        export_thread_start(exporting->thread, NULL);
        return;
    }
    exporting->awaited = workspace->system;
    if (workspace->inputs.follow) /* the last look may have missed the newest rows */
        app->session.drift.samples = -1;
    await_evidence(exporting, app);
}

/* What was changed while the quitting waited may be worth keeping, so that ends the wait. */
static void conclude(Exporting *exporting, App *app, bool *quitting) {
    bool written = false, quits = exporting->quit_waits &&
                                  exporting->quit_serial == app_workspace(app)->history.serials;
    char *told = end(exporting, &written);
    app_say(app, written ? LOOK_PLAIN : LOOK_DANGER, "%s", told);
    *quitting = quits && written;
    if (*quitting)
        exporting->parting = string_copy(told);
    free(told);
}

bool exporting_update(Exporting *exporting, App *app, bool *quitting) {
    if (!exporting->thread || (*quitting && exporting->quit_waits))
        return false;
    if (*quitting) {
        exporting->quit_waits = true;
        exporting->quit_serial = app_workspace(app)->history.serials;
        *quitting = false;
    }
    bool dropped = exporting->awaited && export_thread_progress(exporting->thread)->cancelled;
    if (dropped || export_thread_is_done(exporting->thread))
        conclude(exporting, app, quitting);
    else if (exporting->awaited)
        await_evidence(exporting, app);
    return !exporting->thread;
}

bool exporting_cancel(Exporting *exporting) {
    if (!exporting->thread)
        return false;
    export_thread_progress(exporting->thread)->cancelled = true;
    exporting->quit_waits = false;
    return true;
}

void exporting_draw(const Exporting *exporting, Rect *area) {
    if (!exporting->thread)
        return;
    const ExportProgress *progress = export_thread_progress(exporting->thread);
    const char *keys = exporting->quit_waits ? " Then quits; q drops it " : " Esc cancels ",
               *stage = progress->stage;
    int percent = progress->percent;
    Rect line = rect_cut_bottom(area, 1);
    canvas_fill(line, theme_look(LOOK_BAR), " ");
    canvas_right(line, 0, 0, LOOK_BAR, "%s", keys);
    line.width -= unicode_width(keys);
    int x = canvas_put(line, 1, 0, LOOK_BAR, "Exporting %s: ", path_base(exporting->path));
    if (exporting->awaited)
        canvas_put(line, x, 0, LOOK_BAR, "looking for drift");
    else
        canvas_put(line, x, 0, LOOK_BAR, "%s %d%%", stage, percent);
}

void exporting_close(Exporting *exporting) {
    bool written = false;
    char *told = exporting->thread ? end(exporting, &written) : exporting->parting;
    if (told)
        print_visible(stderr, "safemap: %s\n", told);
    free(told);
}
