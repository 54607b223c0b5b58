/* The list of the policy's edits. */
#include "safemap/tui/shared/list_box.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/words/describe_edits.h"
#include "safemap/workspace/edit.h"

typedef struct {
    ListState list;
    EditList edits;
    bool listed;
    unsigned revision; /* of the workspace, when they were listed */
} EditsState;

extern const View EDITS_VIEW;

static EditsState *state_of(const App *app) {
    return app_view_state(app, &EDITS_VIEW);
}

/* Brings the list up to date. */
static int count_edits(App *app) {
    EditsState *state = state_of(app);
    const Workspace *workspace = app_workspace(app);
    if (!state->listed || state->revision != workspace->revision)
        edit_list_make(&state->edits, workspace->question);
    state->listed = true;
    state->revision = workspace->revision;
    int count = (int)state->edits.makers.count;
    state->list.at = CLAMP(state->list.at, 0, count - 1);
    return count;
}

static EditLine line_at(App *app, int at) {
    return edit_list_line(&state_of(app)->edits, app_workspace(app)->question, at);
}

static void draw_columns(Rect line, Look look, const char *where, const char *before,
                         const char *after) {
    const char *const texts[] = {where, before, after};
    int width = (line.width - 1) / 3;
    for (int i = 0; i < 3; i++)
        canvas_put(rect_part(line, 1 + i * width, 0, width - 1, 1), 0, 0, look, "%s", texts[i]);
}

static void draw_edit(App *app, Rect line, int at, bool selected) {
    EditLine edit = line_at(app, at);
    draw_columns(line, selected ? LOOK_SELECTED : LOOK_PLAIN, edit.where, edit.before, edit.after);
    edit_line_free(&edit);
}

static void draw_part(Rect *area, int height, const char *label, const char *text) {
    Rect part = rect_cut_top(area, height);
    canvas_put(part, 1, 0, LOOK_FAINT, "%s", label);
    canvas_paragraph(rect_part(part, 9, 0, part.width - 10, height), 0, LOOK_PLAIN, text);
}

/* The selected edit, with the room that its line lacks. */
static void draw_selected(App *app, Rect area) {
    EditLine edit = line_at(app, state_of(app)->list.at);
    canvas_fill(rect_cut_top(&area, 1), theme_look(LOOK_FAINT), "─");
    Rect title = rect_cut_top(&area, 1);
    int x = canvas_put(title, 1, 0, LOOK_STRONG, "%s", edit.where), height = area.height / 2;
    if (edit.from_file)
        canvas_put(title, x, 0, LOOK_FAINT, "  (from the model file)");
    draw_part(&area, height, "before", edit.before);
    draw_part(&area, height, "after", edit.after);
    edit_line_free(&edit);
}

static void draw(App *app, Rect area) {
    int count = count_edits(app);
    Rect top = rect_cut_top(&area, 1);
    int x = tabs_draw_pages(app, top);
    if (!count) {
        canvas_paragraph(rect_part(area, 2, 1, area.width - 4, area.height), 0, LOOK_PLAIN,
                         "The policy has no edits. Press E to go to the editor.");
        return;
    }
    canvas_right(top, x, 0, LOOK_FAINT, "%d edit%s, the newest first ", count, plural(count));
    if (area.height >= 8)
        draw_selected(app, rect_cut_bottom(&area, area.height >= 14 ? 6 : 4));
    draw_columns(rect_cut_top(&area, 1), LOOK_FAINT, "where", "before", "after");
    list_box_draw(app, area, &state_of(app)->list, count, draw_edit);
}

static void revert(App *app, int which) {
    (void)which;
    if (!count_edits(app))
        return;
    EditLine edit = line_at(app, state_of(app)->list.at);
    Error error;
    if (app_check(app,
                  session_may_edit(&app->session, &error) &&
                      edit_revert(app_workspace(app), edit.maker, &error),
                  &error))
        app_say(app, LOOK_PLAIN, "Reverted the edit of %s. u undoes that.", edit.where);
    edit_line_free(&edit);
}

static void show_cell(App *app, int which) {
    (void)which;
    if (!count_edits(app))
        return;
    EditLine edit = line_at(app, state_of(app)->list.at);
    app_select(app, edit.first);
    app_show(app, app_find_view(app, "policy"));
    edit_line_free(&edit);
}

static void move_line(App *app, int which) {
    list_move(&state_of(app)->list, move_of(which).down, count_edits(app) - 1);
}

static void move_page(App *app, int which) {
    ListState *list = &state_of(app)->list;
    list_move(list, page_distance(which, list->page), count_edits(app) - 1);
}

static const Binding BINDINGS[] = {
    {{'R', KEY_DC}, "R", "revert", "revert the edit (also Delete); u undoes that", revert},
    {{KEY_RETURN}, "Enter", "go to cell", "go to the edit's first cell", show_cell},
    {{'E', KEY_BTAB, KEY_TAB}, "E", "editor", "go back to the editor (also Tab)", tabs_turn_page},
    {ARROW_KEYS, "↓↑ j k", NULL, "move", move_line},
    {PAGE_KEYS, "PgUp PgDn", NULL, "move a page", move_page},
    NO_MORE_BINDINGS,
};

static void run_edits(App *app, const char *rest) {
    (void)rest;
    app_show(app, &EDITS_VIEW);
}

static const ColonCommand COMMANDS[] = {
    {"edits", "", "list the policy's edits, to revert any", run_edits, .needs_question = true},
    {0},
};

static void forget_edits(App *app) {
    edit_list_free(&state_of(app)->edits);
    *state_of(app) = (EditsState){0};
}

const View EDITS_VIEW = {
    .name = "edits",
    .tab = "Policy",
    .state_size = sizeof(EditsState),
    .reset = forget_edits,
    .close = forget_edits,
    .draw = draw,
    .bindings = {BINDINGS},
    .commands = COMMANDS,
    .holds_rows = true,
};
