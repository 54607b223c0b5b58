/* For a log without a model: confirm the roles, tick the terminal states, choose the horizon. */
#include "safemap/tui/views/rows.h"
#include "setup_state.h"

#include <assert.h>

static const SetupPage *const PAGES[] = {&SETUP_ROLES_PAGE, &SETUP_STATES_PAGE,
                                         &SETUP_HORIZON_PAGE};

static const SetupPage *page_of(App *app) {
    Text headers = {0};
    assert(app->session.preview);
    ARRAY_EACH (header, app->session.preview->file.layout.headers)
        text_addf(&headers, "%s\x1f", *header);
    if (!setup_of(app)->headers || !string_equal(setup_of(app)->headers, text_string(&headers)))
        PAGES[SETUP_ROLES]->enter(app);
    /* A recipe that was given, and works, has said all that the first page would ask. */
    if (!setup_of(app)->headers && app_workspace(app)->system &&
        !recipe_is_plain(app->session.preview->file.spec.recipe))
        setup_go_to(app, SETUP_STATES);
    string_replace(&setup_of(app)->headers, text_release(&headers));
    return PAGES[setup_of(app)->stage];
}

void setup_go_to(App *app, SetupStage stage) {
    setup_of(app)->stage = stage;
    setup_of(app)->list = (ListState){0};
    if (stage != SETUP_ROLES)
        PAGES[stage]->enter(app);
}

void setup_load(App *app, const Inputs *inputs) {
    session_load(&app->session, inputs);
    setup_of(app)->waiting = true;
}

static void take_event(App *app, SessionEvent event) {
    SetupState *setup = setup_of(app);
    Workspace *workspace = app_workspace(app);
    bool answered = setup->waiting && event != SESSION_UPDATED;
    setup->waiting = setup->waiting && !answered;
    if (event == SESSION_REFUSED)
        return;
    if (app_has_question(app)) {
        app_show(app, app_home(app));
        app_say(app, LOOK_PLAIN, "Type :w to save this set-up as a model file.");
    } else if (answered && setup->stage != SETUP_ROLES) {
        app_say(app, LOOK_DANGER, "%s", workspace->unready.message);
    } else if (answered) {
        setup_go_to(app, SETUP_STATES);
    }
}

static void draw(App *app, Rect area) {
    const SetupPage *page = page_of(app);
    area = rect_part(area, 2, area.height > 16, MIN(area.width - 4, 110), area.height);
    canvas_put(rect_cut_top(&area, 1), 0, 0, LOOK_ACCENT, "Set-up %d of 3: %s",
               setup_of(app)->stage + 1, page->title);
    rect_cut_top(&area, canvas_paragraph(area, 0, LOOK_PLAIN, page->guide) + (area.height > 12));
    page->draw(app, area);
}

static void move_cursor(App *app, int which) {
    const SetupPage *page = page_of(app);
    ListState *list = &setup_of(app)->list;
    list_move(list, move_of(which).down, page->count(app) - 1);
    if (move_of(which).across && page->count(app))
        page->change(app, move_of(which).across);
}

static void move_page(App *app, int which) {
    ListState *list = &setup_of(app)->list;
    list_move(list, page_distance(which, list->page), page_of(app)->count(app) - 1);
}

static void press(App *app, int key) {
    const SetupPage *page = page_of(app);
    if (page->count(app) && !page->type(app, key) && key == '3')
        rows_show(app);
}

static void type_digit(App *app, int which) {
    press(app, '0' + which);
}

static void type_other(App *app, int which) {
    press(app, (const int[]){' ', 'u', 'g', '8', '9', '.', KEY_BACKSPACE, CONTROL('U')}[which]);
}

static void go_on(App *app, int which) {
    (void)which;
    if (!session_is_loading(&app->session))
        page_of(app)->confirm(app);
}

static void go_back(App *app, int which) {
    (void)which;
    if (session_is_loading(&app->session))
        session_cancel(&app->session);
    else if (setup_of(app)->stage != SETUP_ROLES)
        setup_go_to(app, setup_of(app)->stage - 1);
}

static void search(App *app, int direction) {
    int count = setup_of(app)->stage == SETUP_STATES ? (int)setup_of(app)->kinds.count : 0,
        *at = &setup_of(app)->list.at;
    for (int i = 1; i <= count; i++)
        if (string_contains_folded(names_at(&app_workspace(app)->system->model.states,
                                            (*at + count + direction * i) % count),
                                   app->search)) {
            *at = (*at + count + direction * i) % count;
            return;
        }
    app_say(app, LOOK_WARNING, "No state's name here contains '%s'.", app->search);
}

static const Binding BINDINGS[] = {
    {{KEY_RETURN}, "Enter", "go on", "confirm this page", go_on},
    {ARROW_KEYS, "↑↓ ←→", "choose, change", "choose a line, and change it", move_cursor},
    {{KEY_ESCAPE}, "Esc", "back", "go back a page, or cancel loading", go_back},
    {{KEY_PPAGE, KEY_NPAGE, KEY_HOME, KEY_END}, "PgUp PgDn", NULL, "move a page", move_page},
    {{' ', 'u', 'g', '8', '9', '.', KEY_BACKSPACE, CONTROL('U')},
     "u g Space",
     NULL,
     "make a state unsafe, a goal, or each in turn",
     type_other},
    {{'0', '1', '2', '3', '4', '5', '6', '7'},
     "3",
     NULL,
     "look at the rows; 1 comes back",
     type_digit},
    NO_MORE_BINDINGS,
};

static void close_setup(App *app) {
    SetupState *setup = setup_of(app);
    free(setup->headers);
    names_free(&setup->states);
    ARRAY_FREE(setup->kinds);
    ARRAY_FREE(setup->entered);
    ARRAY_FREE(setup->left);
    ARRAY_FREE(setup->numbers[0]);
    ARRAY_FREE(setup->numbers[1]);
}

const View SETUP_VIEW = {
    .name = "set-up",
    .state_size = sizeof(SetupState),
    .reload = setup_take_states,
    .close = close_setup,
    .draw = draw,
    .bindings = {BINDINGS},
    .search = search,
    .take_event = take_event,
    .before_solving = true,
    .sets_up = true,
};
