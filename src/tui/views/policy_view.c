/* The policy editor, beside the heatmap that it changes. */
#include "safemap/analysis/policy_mix.h"
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/shared/cell_panel.h"
#include "safemap/tui/shared/comparison.h"
#include "safemap/tui/shared/edit_marks.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/views/rows.h"
#include "safemap/words/describe.h"

typedef enum { SCOPE_CELL, SCOPE_STATE, SCOPE_STEP, SCOPE_ALL, SCOPES } EditScope;

static const char *const SCOPE_NAMES[SCOPES] = {"cell", "state", "step", "all"};
static const double NUDGE = 0.05;

/* The selected cell's actions: those available, and any other that the policy takes. */
typedef struct {
    Parts actions;
    Entries mix;
    Backup backup;
    int selected; /* in `actions` */
} Menu;

typedef struct {
    EditScope scope;
    int action, top;
} PolicyState;

extern const View POLICY_VIEW;

static PolicyState *editor_of(const App *app) {
    return app_view_state(app, &POLICY_VIEW);
}

static void menu_open(Menu *menu, App *app) {
    const Problem *problem = app_problem(app);
    *menu = (Menu){0};
    problem_available(problem, app->cell, &menu->actions);
    policy_mix_at(problem, app_risks(app), app->cell, &menu->backup, &menu->mix);
    ARRAY_EACH (entry, menu->mix) {
        bool listed = false;
        ARRAY_EACH (part, menu->actions)
            listed = listed || part->action == entry->target;
        const Choice *data =
            listed ? NULL
                   : choices_find(schedule_at(problem->data, app->cell.step, app->cell.slot),
                                  entry->target);
        if (!listed)
            ARRAY_PUSH(menu->actions, (Part){entry->target, 1,
                                             data ? &problem->rows->rows.items[data->row] : NULL});
    }
    for (size_t i = 0; i < menu->actions.count; i++)
        if (menu->actions.items[i].action == editor_of(app)->action)
            menu->selected = (int)i;
}

static void menu_close(Menu *menu) {
    ARRAY_FREE(menu->actions);
    ARRAY_FREE(menu->mix);
    backup_free(&menu->backup);
}

static Region region_of(const App *app) {
    Region region = {0};
    EditScope scope = app->grid->marking ? SCOPE_CELL : editor_of(app)->scope;
    grid_marked_region(app, &region);
    if (scope == SCOPE_STATE || scope == SCOPE_ALL)
        region.steps = ALL_STEPS;
    if (scope == SCOPE_STEP || scope == SCOPE_ALL)
        for (region.slots.count = 0; (int)region.slots.count < app_risks(app)->living;)
            ARRAY_PUSH(region.slots, (int)region.slots.count);
    return region;
}

static bool set_probability(App *app, int action, double probability) {
    Region region = region_of(app);
    Error error;
    editor_of(app)->action = action;
    if (app->drag.amending)
        session_undo_or_redo(&app->session, -1, &error);
    bool ok =
        app_check(app,
                  session_may_edit(&app->session, &error) &&
                      edit_probability(app_workspace(app), &region, action, probability, &error),
                  &error);
    app->drag.amending = ok && app->drag.spot.press;
    ARRAY_FREE(region.slots);
    return ok;
}

/* The selected action, and its probability; NO_ACTION, with a message, if there is none. */
static int selected_action(App *app, double *probability) {
    Menu menu;
    menu_open(&menu, app);
    int action = menu.actions.count ? menu.actions.items[menu.selected].action : NO_ACTION;
    *probability = policy_mix_share(&menu.mix, action);
    if (action == NO_ACTION)
        app_say(app, LOOK_WARNING, "There are no actions here, so there is no policy to edit.");
    menu_close(&menu);
    return action;
}

static void set_typed_probability(App *app, const char *action, const char *probability) {
    double value = 0, present = 0;
    int id = action ? names_find(&app_model(app)->actions, action) : selected_action(app, &present);
    if (action && id == NO_NAME)
        app_say(app, LOOK_DANGER, "there is no action '%s'; view 2 lists them", action);
    else if (!number_parse_share(probability, &value) || value < 0 || value > 1)
        app_say(app, LOOK_DANGER,
                "'%s' is not a probability; write a number from 0 to 1, such as 0.25, 1/4 or 25%%",
                probability);
    else if (id != NO_ACTION)
        set_probability(app, id, value);
}

static void drag_bar(App *app, const Hotspot *spot, int x, int y) {
    (void)y;
    set_probability(app, spot->argument, round(20.0 * x / (spot->area.width - 1)) / 20);
}

static void pick_action(App *app, const Hotspot *spot, int x, int y) {
    (void)x, (void)y;
    editor_of(app)->action = spot->argument;
}

static void pick_scope(App *app, const Hotspot *spot, int x, int y) {
    (void)x, (void)y;
    editor_of(app)->scope = (EditScope)spot->argument;
    app->grid->marking = false;
}

static void draw_scope(App *app, Rect line) {
    int x = canvas_put(line, 0, 0, LOOK_FAINT, "edit ");
    if (app->grid->marking) {
        Region region = region_of(app);
        canvas_put(line, x, 0, LOOK_SELECTED, " block: %zu × t=%d..%d ", region.slots.count,
                   region.steps.first, region.steps.last);
        ARRAY_FREE(region.slots);
        return;
    }
    for (EditScope scope = 0; scope < SCOPES; scope++) {
        int start = x;
        x = canvas_put(line, x, 0, scope == editor_of(app)->scope ? LOOK_SELECTED : LOOK_FAINT,
                       scope == editor_of(app)->scope ? "[%s]" : " %s ", SCOPE_NAMES[scope]);
        app_add_hotspot(app, (Hotspot){rect_part(line, start, 0, x - start, 1), pick_scope,
                                       .argument = (int)scope});
    }
}

static void draw_actions(App *app, Rect area, Menu *menu) {
    int name_width = 6, count = (int)menu->actions.count;
    ARRAY_EACH (part, menu->actions) {
        int width = unicode_width(names_at(&app_model(app)->actions, part->action));
        name_width = CLAMP(width, name_width, area.width / 3);
    }
    Rect heading = rect_cut_top(&area, 1);
    scroll_to_show(&editor_of(app)->top, menu->selected, area.height, count);
    canvas_put(heading, 1, 0, LOOK_FAINT, count > area.height ? "%d/%d" : "action",
               menu->selected + 1, count);
    canvas_put(heading, name_width + 2, 0, LOOK_FAINT, "probability");
    canvas_right(heading, 0, 0, LOOK_FAINT, "risk");
    for (int at = editor_of(app)->top; at < count && area.height; at++) {
        Part part = menu->actions.items[at];
        Rect line = rect_cut_top(&area, 1),
             track = rect_part(line, name_width + 7, 0, line.width - name_width - 15, 1);
        double share = policy_mix_share(&menu->mix, part.action);
        bool selected = at == menu->selected;
        canvas_put(rect_part(line, 0, 0, name_width + 1, 1), 0, 0,
                   selected ? LOOK_ACCENT : LOOK_PLAIN, "%s%s", selected ? "▸" : " ",
                   names_at(&app_model(app)->actions, part.action));
        canvas_put(line, name_width + 2, 0, selected ? LOOK_STRONG : LOOK_PLAIN, "%.2f", share);
        canvas_fill(track, theme_look(LOOK_FAINT), "·");
        canvas_bar(track, share, selected ? LOOK_ACCENT : LOOK_FAINT);
        canvas_right(line, 0, 0, part.row ? LOOK_PLAIN : LOOK_WARNING, "%s",
                     part.row ? number_risk(backup_try(&menu->backup, app_problem(app),
                                                       app_risks(app), app->cell, part))
                                    .text
                              : "no data");
        app_add_hotspot(app, (Hotspot){line, pick_action, .argument = part.action});
        if (track.width > 1)
            app_add_hotspot(app, (Hotspot){track, drag_bar, part.action, .drags = true});
    }
}

/* A suggestion has its own cells, so the cursor and the scope move to them. */
static void apply_advice(App *app, int at) {
    Workspace *workspace = app_workspace(app);
    const Advice *advice = &workspace->jobs.advice;
    if (!jobs_want(&workspace->jobs, JOB_ADVICE) || at >= (int)advice->edits.count) {
        app_say(app, LOOK_WARNING, "There is no better edit to apply%s.",
                jobs_want(&workspace->jobs, JOB_ADVICE) ? "" : " yet");
        return;
    }
    Edit edit = advice->edits.items[at];
    bool whole_state = edit.steps.last == STEP_FOREVER;
    editor_of(app)->action = edit.action;
    editor_of(app)->scope = whole_state ? SCOPE_STATE : SCOPE_CELL;
    app->grid->marking = false;
    app_select(app, (Cell){whole_state ? app->cell.step : edit.steps.first, edit.slot});
    if (!set_probability(app, edit.action, 1))
        return;
    char *text = describe_edit(app_model(app), &edit);
    app_say(app, LOOK_PLAIN, "Applied: %s%s. The scope is now that %s; u undoes it.", text,
            whole_state ? ", at every step" : "", SCOPE_NAMES[editor_of(app)->scope]);
    free(text);
}

static void pick_advice(App *app, const Hotspot *spot, int x, int y) {
    (void)spot, (void)x;
    apply_advice(app, y);
}

static void draw_advice(App *app, Rect area) {
    Jobs *jobs = &app_workspace(app)->jobs;
    Rect heading = rect_cut_top(&area, 1);
    canvas_put(heading, 0, 0, LOOK_FAINT, "best edits (A)");
    const Cell *origin = &jobs->advice.origin;
    if (app_model(app)->start.count)
        canvas_right(heading, 0, 0, LOOK_FAINT, "start risk");
    else if (jobs_want(jobs, JOB_ADVICE))
        canvas_right(heading, 15, 0, LOOK_FAINT, "%.9s at t=%d",
                     model_slot_name(app_model(app), origin->slot), origin->step);
    if (!jobs_want(jobs, JOB_ADVICE) || !jobs->advice.edits.count) {
        canvas_paragraph(area, 0, LOOK_FAINT,
                         jobs_want(jobs, JOB_ADVICE) ? "No single edit lowers it." : "searching…");
        return;
    }
    app_add_hotspot(app, (Hotspot){rect_part(area, 0, 0, area.width, (int)jobs->advice.edits.count),
                                   pick_advice, .argument = 0});
    ARRAY_EACH (edit, jobs->advice.edits) {
        Rect line = rect_cut_top(&area, 1);
        char *text = describe_edit(app_model(app), edit);
        canvas_right(rect_cut_right(&line, 8), 0, 0, LOOK_STRONG, "%s",
                     number_risk(edit->risk).text);
        canvas_put(line, 0, 0, LOOK_PLAIN, "%s", text);
        free(text);
    }
}

/* Where the cell's probabilities come from. */
static void draw_origin(App *app, Rect *area) {
    int rule = problem_policy_at(app_problem(app), app->cell), x = 0;
    bool edited =
        policy_edits_cover(&app_workspace(app)->question->edits, app->cell.step, app->cell.slot);
    Rect line = rect_cut_top(area, rule < 0 || area->height > 12);
    if (edited)
        x = canvas_put(line, 0, 0, LOOK_ACCENT, EDIT_MARK " ");
    if (rule < 0)
        canvas_put(line, x, 0, LOOK_FAINT, "follows the policy %s", policy_keyword(rule));
    else if (edited)
        canvas_put(line, x, 0, LOOK_FAINT, "changed; E lists the edits");
}

static void draw_editor(App *app, Rect area) {
    Menu menu;
    menu_open(&menu, app);
    if (area.height > 14)
        tabs_draw_pages(app, rect_cut_top(&area, 1));
    cell_title_draw(app, rect_cut_top(&area, 1));
    if (!menu.actions.count) {
        canvas_paragraph(
            area, 1, LOOK_PLAIN,
            app_problem(app)->logs_lack_actions
                ? "The logs have no actions, so they show only the policy that ran. Log the action "
                  "taken to try other policies. You can still change δ, β, p and the horizon."
                : "This state has no actions: its transitions are a chain, which no policy "
                  "affects.");
    } else {
        draw_scope(app, rect_cut_top(&area, 1));
        draw_origin(app, &area);
        int wanted = (int)menu.actions.count + 1,
            rows = MIN(wanted, area.height < 12 ? area.height : area.height - 5);
        draw_actions(app, rect_cut_top(&area, rows), &menu);
        rect_cut_top(&area, 1);
        if (area.height > 1)
            draw_advice(app, area);
    }
    menu_close(&menu);
}

static void draw(App *app, Rect area) {
    if (app->comparison->mode != COMPARE_OFF)
        comparison_draw_line(app, rect_cut_top(&area, 1));
    draw_editor(app, canvas_side_panel(&area, MAX(panel_width(area), 33)));
    grid_draw_with_legend(app, area);
}

static void nudge(App *app, int which) {
    double share = 0;
    int action = selected_action(app, &share);
    double next = (which < 2 ? floor(share / NUDGE + 1e-6) + 1 : ceil(share / NUDGE - 1e-6) - 1) /
                  round(1 / NUDGE);
    bool one_cell = editor_of(app)->scope == SCOPE_CELL && !app->grid->marking;
    if (action != NO_ACTION && !(one_cell && CLAMP(next, 0, 1) == share))
        set_probability(app, action, CLAMP(next, 0, 1));
}

static void next_action(App *app, int which) {
    Menu menu;
    menu_open(&menu, app);
    int count = (int)menu.actions.count;
    if (count)
        editor_of(app)->action =
            menu.actions.items[(menu.selected + count - sign_of(which)) % count].action;
    menu_close(&menu);
}

static void next_scope(App *app, int which) {
    (void)which;
    editor_of(app)->scope =
        app->grid->marking ? editor_of(app)->scope : (editor_of(app)->scope + 1) % SCOPES;
    app->grid->marking = false;
}

static void type_probability(App *app, int which) {
    (void)which;
    prompt_open(&app->prompt, ':', "prob ");
}

static void take_always(App *app, int which) {
    (void)which;
    set_typed_probability(app, NULL, "1");
}

static void follow_keyword(App *app, int which) {
    static const int KEYWORDS[] = {POLICY_SAFEST, POLICY_UNIFORM, POLICY_LOGGED, POLICY_RISKIEST};
    Region region = region_of(app);
    Error error;
    app_check(app,
              session_may_edit(&app->session, &error) &&
                  edit_keyword(app_workspace(app), &region, KEYWORDS[which], &error),
              &error);
    ARRAY_FREE(region.slots);
}

static void apply_best(App *app, int which) {
    (void)which;
    apply_advice(app, 0);
}

static const Binding BINDINGS[] = {
    {{'+', '=', '-', '_'},
     "+/-",
     "change",
     "raise or lower the action's probability; the others rebalance",
     nudge},
    {{KEY_TAB, KEY_BTAB, ']', '[', 'J', 'K'},
     "Tab",
     "action",
     "select the next action; Shift-Tab the previous (also ] and [)",
     next_action},
    {{' '},
     "Space",
     "scope",
     "what an edit covers: the cell, its state, its step or all",
     next_scope},
    {{'S', 'U', 'L', 'X'},
     "S",
     "safest",
     "make the scope follow safest; U uniform; L logged; X riskiest",
     follow_keyword},
    {{'E'}, "E", "edits", "list the edits, to revert any", tabs_turn_page},
    {{KEY_RETURN}, "Enter", NULL, "type the action's probability", type_probability},
    {{'a'}, "a", NULL, "always take the action", take_always},
    {{'A'},
     "A",
     NULL,
     "move the scope to the best suggested edit, and apply it; a click applies any",
     apply_best},
    NO_MORE_BINDINGS,
};

static void run_probability(App *app, const char *rest) {
    const char *space = strrchr(rest, ' ');
    char *action = space ? string_slice(rest, (size_t)(space - rest)) : NULL;
    set_typed_probability(app, action, space ? space + 1 : rest);
    free(action);
}

static const ColonCommand COMMANDS[] = {
    {"prob", "[ACTION] P", "give an action that probability in the editor's scope", run_probability,
     .needs_question = true},
    {0},
};

const View POLICY_VIEW = {
    .name = "policy",
    .tab = "Policy",
    .state_size = sizeof(PolicyState),
    .draw = draw,
    .bindings = {BINDINGS, GRID_BINDINGS, CELL_ROWS_BINDINGS},
    .search = grid_search,
    .commands = COMMANDS,
    .holds_rows = true,
};
