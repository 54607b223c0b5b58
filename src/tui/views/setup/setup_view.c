/* The set-up screen: how to read a log, what failure is, and what to ask. Its keys and events. */
#include "safemap/tui/views/rows.h"
#include "setup_state.h"

static void catch_up(App *app) {
    setup_advance(app);
    setup_turn_page(app);
}

static void take_event(App *app, SessionEvent event) {
    if (!app->setting_up) {
        setup_begin(app, false);
        return;
    }
    if (event == SESSION_LOADED && setup_of(app)->edits.system)
        string_replace(&app->message, NULL); /* the preview says what became of the edits */
    catch_up(app);
}

static bool holds_edits(const App *app) {
    const SetupState *setup = setup_of(app);
    return setup->edits.system && (setup->edits.some_lost || !app_has_question(app));
}

static void reopen(App *app, const char *rest) {
    const System *system = app_workspace(app)->system;
    (void)rest;
    if (app->setting_up)
        app_show(app, &SETUP_VIEW);
    else if (!app_has_question(app) || session_is_loading(&app->session) || app->session.trouble)
        app_say(app, LOOK_WARNING, "The set-up can be opened once the files have loaded.");
    else if (!system->has_logs && system->model.state_notes.count)
        app_say(
            app, LOOK_WARNING,
            "This model has no log to set up. Change its failure with :set unsafe_when CONDITION.");
    else
        setup_begin(app, true);
}

/* The page, if it can take a key now. Any such key ends a wait for Enter. */
static const SetupPage *page_for_key(App *app) {
    SetupState *setup = setup_of(app);
    if (!setup->page || setup->abandoning || !setup->page->count(app))
        return NULL;
    setup->going_on = setup->warned = false;
    setup->list.at = CLAMP(setup->list.at, 0, setup->page->count(app) - 1);
    return setup->page;
}

static void move_cursor(App *app, int which) {
    const SetupPage *page = page_for_key(app);
    if (setup_of(app)->number.valid)
        setup_of(app)->number.field = NULL;
    if (page)
        list_move(&setup_of(app)->list, sign_of(which), page->count(app) - 1);
}

static void move_page(App *app, int which) {
    const SetupPage *page = page_for_key(app);
    ListState *list = &setup_of(app)->list;
    if (page)
        list_move(list, page_distance(which, list->page), page->count(app) - 1);
}

static void change(App *app, int which) {
    const SetupPage *page = page_for_key(app);
    if (page && page->change)
        page->change(app, sign_of(which));
}

static void press(App *app, int key) {
    const SetupPage *page = page_for_key(app);
    if (!(page && page->type && page->type(app, key)) && key == '3')
        rows_show(app);
}

static void type_mark(App *app, int which) {
    press(app, "ug "[which]);
}

static void type_part(App *app, int which) {
    press(app, "s++-b"[which]);
}

static void type_text(App *app, int which) {
    press(app, "ce"[which]);
}

static void type_digit(App *app, int which) {
    press(app, '0' + which);
}

static void type_other(App *app, int which) {
    press(app, (const int[]){'8', '9', '.', KEY_BACKSPACE, CONTROL('U')}[which]);
}

static void search(App *app, int direction) {
    const SetupPage *page = page_for_key(app);
    int count = page && page->name_at ? page->count(app) : 0, *at = &setup_of(app)->list.at;
    for (int i = 1; i <= count; i++) {
        int line = (*at + count + direction * i) % count;
        const char *name = page->name_at(app, line);
        if (name && string_contains_folded(name, app->search)) {
            *at = line;
            return;
        }
    }
    app_say(app, LOOK_WARNING, "No name here contains '%s'.", app->search);
}

static const Binding BINDINGS[] = {
    {{KEY_RETURN}, "Enter", "go on", "confirm this page", setup_go_on},
    {{KEY_ESCAPE},
     "Esc",
     "back",
     "go back a page; on the first, leave or cancel loading",
     setup_go_back},
    {{KEY_UP, KEY_DOWN, 'k', 'j'}, "↑↓", "choose", "choose a line", move_cursor},
    {{KEY_LEFT, KEY_RIGHT, 'h', 'l'}, "←→", NULL, "change it", change},
    {{KEY_PPAGE, KEY_NPAGE, KEY_HOME, KEY_END}, "PgUp PgDn", NULL, "move a page", move_page},
    {{'u', 'g', ' '},
     "u g Space",
     NULL,
     "tick a line as unsafe, as a goal, or each in turn",
     type_mark},
    {{'s', '+', '=', '-', 'b'},
     "s + - b",
     NULL,
     "make a column the state, add it to the state, leave it unread, or cut it into bins; + and - "
     "also add and remove an edge",
     type_part},
    {{'c', 'e'}, "c e", NULL, "type a new condition; edit the line's value", type_text},
    {{'0', '1', '2', '3', '4', '5', '6', '7'},
     "3",
     "rows",
     "look at the rows; 1 comes back",
     type_digit},
    {{'8', '9', '.', KEY_BACKSPACE, CONTROL('U')},
     "0-9",
     NULL,
     "type the horizon or the threshold",
     type_other},
    {{'!'}, "!", NULL, "the doubts in full", setup_explain},
    NO_MORE_BINDINGS,
};

static const ColonCommand COMMANDS[] = {
    {"setup", "", "change how the log is read, and what failure is", .run = reopen},
    {0},
};

const View SETUP_VIEW = {
    .name = "set-up",
    .state_size = sizeof(SetupState),
    .reset = setup_end,
    .reload = setup_take_system,
    .close = setup_end,
    .draw = setup_draw,
    .bindings = {BINDINGS},
    .search = search,
    .take_event = take_event,
    .holds_edits = holds_edits,
    .tick = catch_up,
    .commands = COMMANDS,
    .before_solving = true,
    .sets_up = true,
};
