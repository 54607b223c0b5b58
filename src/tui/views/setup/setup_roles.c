/* Giving columns their roles. */
#include "safemap/logs/shapes.h"
#include "setup_state.h"

static const struct {
    const char *label, *meaning;
} ROLE_WORDS[] = {
    [ROLE_STATE] = {"state", "The state is the condition that the system was in."},
    [ROLE_NEXT_STATE] = {"next state",
                         "The state that this row led to. Without it, the next row says that."},
    [ROLE_ACTION] = {"action", "What was done in the state. A policy chooses among the actions."},
    [ROLE_TIME] = {"step number", "A whole number that counts the steps of an episode."},
    [ROLE_ORDER] = {"time", "A date or a number that puts an episode's rows in order."},
    [ROLE_EPISODE] = {"episode", "An episode is one run, patient, machine or session."},
    [ROLE_COUNT] = {"count", "How many times the row happened."},
    [ROLE_UNTIL] = {"end time", "The time until which the row's state lasted."},
    [FIRST_STEP_ROLE] = {"first step", "The column that holds each episode's first state."},
    [LAST_STEP_ROLE] = {"last step", "The column that holds each episode's last state."},
    [MIDDLE_STEP_ROLE] = {"step", "Each column from the first step to the last holds one state."},
};

const char *setup_role_label(int role) {
    return role == NO_ROLE ? "not read" : ROLE_WORDS[role].label;
}

const char *setup_role_meaning(int role) {
    return role == NO_ROLE ? "This column has no role, but a condition can still test it."
                           : ROLE_WORDS[role].meaning;
}

static bool is_line(const App *app, const char *part, const ColumnLine *line) {
    int item = -1;
    return string_equal(part, line->header) ||
           (headers_match(part, line->header) &&
            survey_find_part(setup_survey(app), part, &item) == line->column);
}

int setup_role_of(const App *app, const ColumnLine *line) {
    const SetupReading *reading = &setup_of(app)->reading;
    for (Role role = 0; role < LOG_ROLES; role++)
        ARRAY_EACH (part, reading->parts[role])
            if (is_line(app, *part, line))
                return (int)role;
    ARRAY_EACH (step, reading->steps) {
        if (*step != line->column)
            continue;
        if (step == reading->steps.items)
            return FIRST_STEP_ROLE;
        return step == &ARRAY_LAST(reading->steps) ? LAST_STEP_ROLE : MIDDLE_STEP_ROLE;
    }
    return NO_ROLE;
}

static bool shape_has_role(Shape shape, int role) {
    if (role == NO_ROLE)
        return true;
    if (role >= LOG_ROLES)
        return shape == SHAPE_WIDE;
    return (role == ROLE_NEXT_STATE && shape == SHAPE_EPISODES) ||
           shape_class(shape)->roles >> role & 1;
}

static void answer_parts(App *app, Role role, const Strings *parts) {
    Draft *draft = setup_draft(app);
    char *choice = parts->count ? strings_join(parts, HEADER_LIST_MARK) : string_copy("none");
    if (role == ROLE_NEXT_STATE && draft->recipe->shape <= SHAPE_EPISODES)
        draft_answer(draft, SETTING_SHAPE, NULL); /* it follows from this role */
    draft_answer_role(draft, role, choice);
    setup_refresh_reading(app);
    free(choice);
}

/* The role's columns without this one, which is then added at the end if `with`. */
static void answer_role(App *app, Role role, const ColumnLine *line, bool keeps_others, bool with) {
    Strings parts = {0};
    ARRAY_EACH (part, setup_of(app)->reading.parts[role])
        if (keeps_others && !is_line(app, *part, line))
            ARRAY_PUSH(parts, string_copy(*part));
    if (with)
        ARRAY_PUSH(parts, string_copy(line->header));
    answer_parts(app, role, &parts);
    strings_free(&parts);
}

/* Where the states are lists, the next state takes the same items as the state. */
static void mirror_state(App *app) {
    const SetupReading *reading = &setup_of(app)->reading;
    const Survey *survey = setup_survey(app);
    const Strings *state = &reading->parts[ROLE_STATE], *next = &reading->parts[ROLE_NEXT_STATE];
    int item = -1, list = next->count ? survey_find_part(survey, next->items[0], &item) : NO_COLUMN;
    if (list == NO_COLUMN || !survey->table.columns.items[list].profile.lists)
        return;
    Strings parts = {0};
    ARRAY_EACH (part, *state) {
        survey_find_part(survey, *part, &item);
        if (item >= 0 || state->count == 1)
            strings_addf(&parts, item >= 0 ? "%s[%d]" : "%s", survey_header(survey, list), item);
    }
    if (parts.count && parts.count == state->count)
        answer_parts(app, ROLE_NEXT_STATE, &parts);
    strings_free(&parts);
}

static void answer_steps(App *app, const ColumnLine *line, int role) {
    const Ints *steps = &setup_of(app)->reading.steps;
    const Strings *headers = &setup_survey(app)->layout.headers;
    int first = steps->count ? steps->items[0] : 0,
        last = steps->count ? ARRAY_LAST(*steps) : (int)headers->count - 1;
    int *end = role == FIRST_STEP_ROLE ? &first : &last,
        *other = role == FIRST_STEP_ROLE ? &last : &first;
    if (*other == line->column) /* time then runs the other way */
        *other = *end;
    *end = line->column;
    Text range = {0};
    text_add(&range, "{from: ");
    yaml_add_scalar(&range, headers->items[first]);
    text_add(&range, ", to: ");
    yaml_add_scalar(&range, headers->items[last]);
    text_add(&range, "}");
    draft_answer(setup_draft(app), SETTING_STEPS, range.items);
    ARRAY_FREE(range);
}

static void assign(App *app, const ColumnLine *line, int role, bool adding) {
    const Strings *parts = setup_of(app)->reading.parts;
    int old = setup_role_of(app, line);
    if (old != NO_ROLE && old < LOG_ROLES && old != role)
        answer_role(app, (Role)old, line, true, false);
    if (role == ROLE_NEXT_STATE)
        adding = parts[role].count < parts[ROLE_STATE].count;
    if (role >= LOG_ROLES)
        answer_steps(app, line, role);
    else if (role != NO_ROLE)
        answer_role(app, (Role)role, line, adding, true);
    Role rival = role == ROLE_TIME ? ROLE_ORDER : ROLE_TIME;
    if ((role == ROLE_TIME || role == ROLE_ORDER) && parts[rival].count)
        answer_parts(app, rival, &(Strings){0});
    if (role == ROLE_STATE || old == ROLE_STATE || role == ROLE_NEXT_STATE)
        mirror_state(app);
}

static bool may_lose_role(App *app, const ColumnLine *line) {
    bool only_state = setup_role_of(app, line) == ROLE_STATE &&
                      setup_of(app)->reading.parts[ROLE_STATE].count == 1;
    if (only_state)
        app_say(app, LOOK_WARNING, "The state needs a column. Press s on another one first.");
    return !only_state;
}

void setup_give_role(App *app, const ColumnLine *line, int role, bool adding) {
    string_replace(&setup_of(app)->turning.header, NULL);
    if (!shape_has_role(setup_of(app)->reading.shape, role)) {
        app_say(app, LOOK_WARNING, "Rows of this kind have no column for the %s.",
                setup_role_label(role));
    } else if (role == ROLE_STATE || may_lose_role(app, line)) {
        assign(app, line, role, adding);
        setup_answered(app, true);
    }
}

/* The roles that the column passes through go back to the columns that had them. */
static bool begin_turn(App *app, const ColumnLine *line) {
    SetupState *setup = setup_of(app);
    if (setup->turning.header && string_equal(setup->turning.header, line->header)) {
        draft_recall_roles(&setup->draft, &setup->turning.before);
        setup_refresh_reading(app);
        return true;
    }
    if (!may_lose_role(app, line))
        return false;
    string_replace(&setup->turning.header, string_copy(line->header));
    draft_remember_roles(&setup->draft, &setup->turning.before);
    int role = setup_role_of(app, line);
    setup->turning.first_role = setup->turning.role = role == MIDDLE_STEP_ROLE ? NO_ROLE : role;
    return true;
}

void setup_turn_role(App *app, const ColumnLine *line, int direction) {
    enum { CHOICES = LAST_STEP_ROLE + 2 };
    SetupState *setup = setup_of(app);
    if (!begin_turn(app, line))
        return;
    int *role = &setup->turning.role;
    do
        *role = (*role + 1 + CHOICES + direction) % CHOICES - 1;
    while (!shape_has_role(setup->reading.shape, *role));
    if (*role != setup->turning.first_role)
        assign(app, line, *role, false);
    setup_answered(app, true);
}
