/* The set-up screen's first page: which column has which role. */
#include "safemap/logs/role_guess.h"
#include "safemap/settings/setting_types.h"
#include "safemap/tui/shared/list_box.h"
#include "setup_state.h"

/* The role `until` is only ever given by name. */
enum {
    ROLE_LINES = ROLE_UNTIL,
    LINE_SHAPE = ROLE_LINES,
    LINE_FIRST_STEP,
    LINE_DATES,
    LINES_IN_ALL
};

static const LogFile *file_of(const App *app) {
    return &app->session.preview->file;
}

static void enter(App *app) {
    const LogFile *file = file_of(app);
    SetupState *setup = setup_of(app);
    Error ambiguous; /* the first of the rivals is then the proposal */
    for (Role role = 0; role < LOG_ROLES; role++) {
        setup->columns[role] = columns_origin(&file->format.table, file->format.columns[role]);
        if (!app->session.preview->understood && setup->columns[role] == NO_COLUMN &&
            !(role == ROLE_TIME && file->format.time_became_order))
            role_find(&file->layout.headers, &file->spec.recipe->columns, role,
                      &setup->columns[role], NOWHERE, &ambiguous);
        setup->found[role] = setup->columns[role];
    }
    role_guess_from_layout(setup->columns, &file->layout);
    setup->wide = file->spec.recipe->shape == SHAPE_WIDE;
    setup->date_order = file->spec.recipe->date_order;
    setup->first_step = (int)CLAMP(file->spec.recipe->first_step, -1000000, 1000000);
    if (!app->session.preview->understood)
        string_replace(&app->message, NULL); /* the page itself is the remedy */
}

static int count(const App *app) {
    (void)app;
    return LINES_IN_ALL;
}

static void add_examples(const Layout *layout, int column, Text *text) {
    Names seen = {0};
    for (size_t i = 0; i < layout->sample.count && names_count(&seen) < 5; i++)
        names_add(&seen, stored_record_field(&layout->sample.items[i], column));
    ARRAY_EACH (value, seen.list)
        text_addf(text, "%s%.12s", text->count ? ", " : "", *value);
    names_free(&seen);
}

static const char *label_of(int at) {
    if (at < ROLE_LINES)
        return ROLE_NAMES[at];
    if (at == LINE_SHAPE)
        return "shape";
    return at == LINE_DATES ? "dates" : "first step";
}

/* What a line shows if it names no column. */
static char *option_of(const SetupState *setup, int at) {
    if (at == LINE_SHAPE)
        return string_copy(setup->wide ? "wide" : "step per row");
    if (at == LINE_FIRST_STEP)
        return string_format("%d", setup->first_step);
    if (at != LINE_DATES)
        return string_copy("-");
    return string_copy(setup->date_order == DATE_ORDER_DEFAULT
                           ? "as they show"
                           : DATE_ORDER_NAMES[setup->date_order]);
}

static void draw_line(App *app, Rect line, int at, bool selected) {
    static const char *const MEANINGS[LINES_IN_ALL] = {
        "the state that the system was in",
        "without it, each row is paired with the next",
        "the action taken",
        "a whole-number step",
        "a number or date that orders the rows",
        "the run, patient or session",
        "how many samples a row stands for",
        "or wide: a whole episode in each row",
        "the number of the first step",
        "how to read 01/02/2024"};
    const SetupState *setup = setup_of(app);
    const Layout *layout = &file_of(app)->layout;
    Look look = selected ? LOOK_SELECTED : LOOK_PLAIN,
         faint = selected ? LOOK_SELECTED : LOOK_FAINT;
    Text examples = {0};

    int column =
        at < ROLE_LINES && !(setup->wide && at != ROLE_EPISODE) ? setup->columns[at] : NO_COLUMN;
    char *value =
        column != NO_COLUMN ? string_copy(layout->headers.items[column]) : option_of(setup, at);
    if (column != NO_COLUMN)
        add_examples(layout, column, &examples);
    canvas_put(line, 1, 0, look, "%s", label_of(at));
    canvas_put(rect_part(line, 12, 0, 17, 1), 0, 0, selected ? look : LOOK_STRONG,
               selected ? "← %s →" : "  %s", value);
    int x = 30;
    if (column != NO_COLUMN && column != setup->found[at] && !setup->touched[at])
        x = canvas_put(line, x, 0, selected ? look : LOOK_WARNING, "a guess: ");
    canvas_put(line, x, 0, faint, "%s",
               column != NO_COLUMN ? text_string(&examples) : MEANINGS[at]);
    ARRAY_FREE(examples);
    free(value);
}

static void draw(App *app, Rect area) {
    list_box_draw(app, area, &setup_of(app)->list, LINES_IN_ALL, draw_line);
}

static void change(App *app, int direction) {
    SetupState *setup = setup_of(app);
    const Strings *headers = &file_of(app)->layout.headers;
    int at = setup->list.at, choices = (int)headers->count + 1;
    if (at == LINE_SHAPE) {
        setup->wide = !setup->wide;
    } else if (at == LINE_FIRST_STEP) {
        setup->first_step += direction;
    } else if (at == LINE_DATES) {
        setup->date_order = (DateOrder)(((int)setup->date_order + 3 + direction) % 3);
    } else {
        setup->touched[at] = true;
        do
            setup->columns[at] = (setup->columns[at] + 1 + choices + direction) % choices - 1;
        while (setup->columns[at] != NO_COLUMN && !*headers->items[setup->columns[at]]);
    }
}

static bool type(App *app, int key) {
    if (key == ' ')
        change(app, 1);
    return key == ' ';
}

/* A role that was given, perhaps as several columns, stays so until it is changed here. */
static void choose_roles(const App *app, RoleChoices *choices) {
    const SetupState *setup = setup_of(app);
    const Strings *headers = &file_of(app)->layout.headers;
    const RoleChoices *given = &file_of(app)->spec.recipe->columns;
    bool paired = setup->columns[ROLE_NEXT_STATE] == NO_COLUMN;
    Error ambiguous;
    for (Role role = 0; role < LOG_ROLES; role++) {
        int column = setup->columns[role], by_name = NO_COLUMN;
        role_find(headers, &(RoleChoices){{0}, {0}}, role, &by_name, NOWHERE, &ambiguous);
        if (setup->wide && role != ROLE_EPISODE)
            continue;
        if (given->header[role] && !setup->touched[role] && app->session.preview->understood)
            choices->header[role] = string_copy(given->header[role]);
        else if (column != NO_COLUMN)
            choices->header[role] = string_copy(headers->items[column]);
        else if (role == ROLE_EPISODE ? setup->touched[role] && (paired || by_name != NO_COLUMN)
                                      : by_name != NO_COLUMN)
            choices->header[role] = string_copy("none");
    }
}

static void confirm(App *app) {
    const SetupState *setup = setup_of(app);
    const Recipe *given = file_of(app)->spec.recipe;
    Recipe *chosen = recipe_new();
    Inputs inputs;
    inputs_copy(&inputs, session_inputs(&app->session));
    choose_roles(app, &chosen->columns);
    string_replace(&inputs.values[SETTING_COLUMN],
                   setting_show_field(&SETTING_TABLE[SETTING_COLUMN], chosen));
    if (setup->wide != (given->shape == SHAPE_WIDE))
        string_replace(&inputs.values[SETTING_SHAPE], string_copy(setup->wide ? "wide" : NULL));
    string_replace(&inputs.values[SETTING_FIRST_STEP],
                   setup->first_step ? string_format("%d", setup->first_step) : NULL);
    string_replace(&inputs.values[SETTING_DATE_ORDER],
                   string_copy(DATE_ORDER_NAMES[setup->date_order]));
    if (!setup->wide && setup->columns[ROLE_NEXT_STATE] == NO_COLUMN && !given->ends_when &&
        !chosen->columns.header[ROLE_EPISODE] && setup->columns[ROLE_STATE] != NO_COLUMN) {
        app_say(app, LOOK_WARNING,
                "No episode column is chosen. Press Enter again if the whole file is one episode.");
        setup_of(app)->touched[ROLE_EPISODE] = true;
    } else {
        setup_load(app, &inputs);
    }
    recipe_free(chosen);
    inputs_free(&inputs);
}

const SetupPage SETUP_ROLES_PAGE = {
    "the columns", "Check which column has which role. ← and → change one; Enter goes on.",
    enter,         count,
    draw,          change,
    type,          confirm};
