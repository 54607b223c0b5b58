/* The page that asks what failure is: conditions, a line for a new one, and then the states. */
#include "setup_state.h"

enum { NAME_COLUMN = 13, COUNT_WIDTH = 28 };

static bool takes_conditions(const App *app) {
    return setup_shape_takes(app, SETTING_UNSAFE_WHEN) || setup_shape_takes(app, SETTING_AT_END);
}

static int first_state_line(const App *app) {
    return (int)setup_of(app)->conditions.count + takes_conditions(app);
}

static int count(App *app) {
    return first_state_line(app) + names_count(&setup_of(app)->states.names);
}

static const ConditionLine *condition_at(const App *app, int at) {
    return at < (int)setup_of(app)->conditions.count ? &setup_of(app)->conditions.items[at] : NULL;
}

static const char *state_at(const App *app, int at) {
    return at >= first_state_line(app)
               ? names_at(&setup_of(app)->states.names, at - first_state_line(app))
               : NULL;
}

static const char *name_at(App *app, int at) {
    return condition_at(app, at) ? condition_at(app, at)->text : state_at(app, at);
}

static StateKind kind_at(const App *app, int at) {
    if (condition_at(app, at))
        return setup_condition_kind(app, condition_at(app, at));
    return state_at(app, at) ? setup_state_kind(app, state_at(app, at)) : STATE_LIVING;
}

static void draw_tick(Rect line, StateKind kind, bool selected) {
    static const char *const LABELS[] = {"[ ]", "[x] unsafe", "[+] goal"};
    static const Look KIND_LOOKS[] = {LOOK_FAINT, LOOK_DANGER, LOOK_SERIES_4};
    canvas_put(line, 1, 0, setup_look(selected, KIND_LOOKS[kind]), "%s", LABELS[kind]);
}

static void draw_condition(App *app, const ConditionLine *condition, Rect line, bool selected) {
    char *matches = setup_describe_matches(app, condition->text, condition->at_end);
    Look plain = setup_look(selected, LOOK_PLAIN);
    canvas_put(rect_cut_right(&line, line.width < 70 ? (int)strlen(matches) + 2 : COUNT_WIDTH), 1,
               0, plain, "%s", matches);
    if (condition->at_end && string_equal(condition->text, ALWAYS))
        canvas_put(line, NAME_COLUMN, 0, setup_look(selected, LOOK_STRONG),
                   "the end of every episode");
    else
        canvas_put(line,
                   canvas_put(line, NAME_COLUMN, 0, plain,
                              condition->at_end ? "an end with " : "a row with "),
                   0, setup_look(selected, LOOK_STRONG), "%s", condition->text);
    free(matches);
}

static char *describe_traffic(const App *app, const Traffic *traffic) {
    if (!app->session.workspace.system->has_logs)
        return string_copy(traffic->left > 0 ? "" : "never left");
    if (traffic->left > 0)
        return string_format("entered %s, left %s", number_compact(traffic->entered).text,
                             number_compact(traffic->left).text);
    if (traffic->entered > 0)
        return string_format("entered %s, never left", number_compact(traffic->entered).text);
    return string_copy("never entered or left");
}

static void draw_state(App *app, int at, Rect line, bool selected) {
    const Traffic *traffic = &setup_of(app)->states.traffic.items[at - first_state_line(app)];
    char *note = describe_traffic(app, traffic);
    canvas_put(rect_cut_right(&line, line.width < 70 ? COUNT_WIDTH - 2 : COUNT_WIDTH), 1, 0,
               setup_look(selected, traffic->left > 0 ? LOOK_FAINT : LOOK_PLAIN), "%s", note);
    int x = line.width < 40
                ? NAME_COLUMN
                : canvas_put(line, NAME_COLUMN, 0, setup_look(selected, LOOK_PLAIN), "state ");
    canvas_put(line, x, 0, setup_look(selected, LOOK_STRONG), "%s", state_at(app, at));
    free(note);
}

static void draw_line(App *app, Rect line, int at, bool selected) {
    if (!name_at(app, at)) {
        canvas_put(line, 2, 0, setup_look(selected, LOOK_ACCENT), "c");
        canvas_put(line, NAME_COLUMN, 0, setup_look(selected, LOOK_FAINT),
                   "type a condition of your own…");
        return;
    }
    draw_tick(line, kind_at(app, at), selected);
    if (condition_at(app, at))
        draw_condition(app, condition_at(app, at), line, selected);
    else
        draw_state(app, at, line, selected);
}

static bool has_proposed_goal(const App *app) {
    char *const *answers = setup_draft(app)->answers.values;
    return (setup_value(app, SETTING_GOAL) && !answers[SETTING_GOAL]) ||
           (setup_value(app, SETTING_GOAL_WHEN) && !answers[SETTING_GOAL_WHEN]);
}

/* A state that the log never leaves, and that is not ticked; NULL if there is none. */
static const char *find_dead_end(const App *app) {
    const SetupState *setup = setup_of(app);
    for (int i = 0; app->session.workspace.system && app->session.workspace.system->has_logs &&
                    i < names_count(&setup->states.names);
         i++) {
        const Traffic *traffic = &setup->states.traffic.items[i];
        const char *name = names_at(&setup->states.names, i);
        if (traffic->entered > 0 && traffic->left == 0 &&
            setup_state_kind(app, name) == STATE_LIVING)
            return name;
    }
    return NULL;
}

static void draw(App *app, Rect area) {
    bool answered = setup_is_settled(app) && inputs_name_failure(&setup_draft(app)->values);
    const char *dead_end = answered ? find_dead_end(app) : NULL;
    if (dead_end)
        canvas_put(rect_cut_bottom(&area, 1), 1, 0, LOOK_WARNING,
                   "Never left, and not ticked: is %s a goal?", dead_end);
    if (has_proposed_goal(app))
        canvas_put(rect_cut_bottom(&area, 1), 1, 0, LOOK_WARNING,
                   "The goal is a proposal: check that it is no failure.");
    else if (!dead_end)
        setup_draw_hint(&area,
                        "A goal is an end that is no failure. Tick those too, if there are any.");
    setup_draw_list(app, area, count(app), draw_line);
}

static void mark(App *app, StateKind kind) {
    int at = setup_of(app)->list.at;
    if (condition_at(app, at))
        setup_mark_condition(app, condition_at(app, at), kind);
    else
        setup_mark_state(app, state_at(app, at), kind);
}

/* Each of the conditions that OR joins gets a line. */
static void add_conditions(App *app, const char *text, bool at_end, StateKind kind) {
    Strings terms = {0};
    condition_terms(text, &terms);
    ARRAY_EACH (term, terms) {
        setup_of(app)->list.at = setup_add_condition(app, *term, at_end);
        mark(app, kind);
    }
    strings_free(&terms);
}

static bool take_condition(App *app, const char *text, StateKind kind, Error *error) {
    if (*text && !setup_check_condition(app, text, error))
        return false;
    if (*text)
        add_conditions(app, text, !setup_shape_takes(app, SETTING_UNSAFE_WHEN), kind);
    return true;
}

static bool take_failure(App *app, const char *text, Error *error) {
    return take_condition(app, text, STATE_UNSAFE, error);
}

static bool take_goal(App *app, const char *text, Error *error) {
    return take_condition(app, text, STATE_GOAL, error);
}

/* The old line stays, unticked. */
static bool take_edited(App *app, const char *text, Error *error) {
    const ConditionLine *old = condition_at(app, setup_of(app)->list.at);
    if (*text && !setup_check_condition(app, text, error))
        return false;
    StateKind kind = setup_condition_kind(app, old);
    bool at_end = old->at_end;
    mark(app, STATE_LIVING);
    if (*text)
        add_conditions(app, text, at_end, kind == STATE_GOAL ? STATE_GOAL : STATE_UNSAFE);
    return true;
}

static void ask(App *app, const char *label, const char *text, TakeText take) {
    setup_ask(app, label, text, take);
    setup_of(app)->asking.is_condition = true;
}

static void change(App *app, int direction) {
    enum { KINDS = STATE_GOAL + 1 };
    int at = setup_of(app)->list.at;
    if (name_at(app, at))
        mark(app, (StateKind)(((int)kind_at(app, at) + KINDS + direction) % KINDS));
}

static bool type(App *app, int key) {
    int at = setup_of(app)->list.at;
    bool ticks = key == 'u' || key == 'g' || key == ' ';
    StateKind wanted = key == 'g' ? STATE_GOAL : STATE_UNSAFE;
    if ((key == 'c' && takes_conditions(app)) || (ticks && !name_at(app, at)))
        ask(app, key == 'g' ? "Goal when" : "Failure when", "",
            key == 'g' ? take_goal : take_failure);
    else if (key == 'e' && condition_at(app, at))
        ask(app, "Condition", condition_at(app, at)->text, take_edited);
    else if (key == ' ')
        change(app, 1);
    else if (ticks)
        mark(app, kind_at(app, at) == wanted ? STATE_LIVING : wanted);
    else
        return false;
    return true;
}

static const char *keys(App *app) {
    if (condition_at(app, setup_of(app)->list.at))
        return "u=unsafe|g=goal|c=new condition|e=edit|/=find";
    return takes_conditions(app) ? "u=unsafe|g=goal|c=new condition|/=find"
                                 : "u=unsafe|g=goal|/=find";
}

static void enter(App *app) {
    setup_free_states(setup_of(app));
    setup_list_states(app);
    setup_list_conditions(app);
    /* A state that is never left is a likelier failure than the end of every episode. */
    const ConditionLine *first = condition_at(app, 0);
    bool none_proposed = !first || (first->at_end && string_equal(first->text, ALWAYS) &&
                                    kind_at(app, 0) == STATE_LIVING);
    setup_of(app)->list.at = none_proposed && find_dead_end(app) ? first_state_line(app) : 0;
}

static bool confirm(App *app) {
    bool known = inputs_name_failure(&setup_draft(app)->values);
    if (!known)
        app_say(app, LOOK_WARNING,
                "At least one state must be unsafe, or one condition: choose it with ↑ and ↓, and "
                "press u.");
    return known;
}

const SetupPage SETUP_FAILURE_PAGE = {
    "Failure", "What is a failure? Only you know. Press u on each one.",
    keys,      NULL,
    enter,     count,
    draw,      change,
    type,      name_at,
    confirm};
