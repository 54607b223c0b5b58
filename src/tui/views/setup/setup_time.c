/* The page on how episodes end, and how long a step is. */
#include "setup_state.h"

#include <float.h>

static bool has_role(const App *app, Role role) {
    return setup_of(app)->reading.parts[role].count > 0;
}

static char *show_end(App *app) {
    const Strings *episode = &setup_of(app)->reading.parts[ROLE_EPISODE];
    const char *condition = setup_value(app, SETTING_ENDS_WHEN);
    if (condition)
        return string_format("after %s", condition);
    if (episode->count)
        return string_format("at the last row of each '%s'", ARRAY_LAST(*episode));
    return string_copy(setup_of(app)->reading.shape == SHAPE_EPISODES
                           ? "with the file"
                           : "nowhere: the rows are not linked");
}

static char *note_end(App *app) {
    const char *condition = setup_value(app, SETTING_ENDS_WHEN);
    return condition ? setup_describe_matches(app, condition, false) : NULL;
}

static bool take_end(App *app, const char *text, Error *error) {
    if (!*text)
        draft_answer(setup_draft(app), SETTING_RESET_ROWS, "~");
    return (!*text || setup_check_condition(app, text, error)) &&
           setup_take_value(app, SETTING_ENDS_WHEN, text, error);
}

/* Between none and the flags that look like ends; without any, it asks. */
static void change_end(App *app, int direction) {
    Study *study = setup_of(app)->study;
    Text flags = {0};
    Error impossible;
    (void)direction;
    ARRAY_EACH (flag, study->survey.end_flags) {
        char *raised = survey_sql_flag(&study->survey, *flag);
        text_add_item(&flags, " OR ", raised);
        free(raised);
    }
    if (setup_value(app, SETTING_ENDS_WHEN)) {
        take_end(app, "", &impossible);
    } else if (flags.count) {
        draft_answer(setup_draft(app), SETTING_RESET_ROWS, NULL);
        take_end(app, flags.items, &impossible);
    } else {
        app_say(app, LOOK_PLAIN,
                "No column looks like a mark of the ends. Press e to type a condition.");
    }
    ARRAY_FREE(flags);
}

static bool has_end_condition(App *app) {
    return setup_value(app, SETTING_ENDS_WHEN) || setup_draft(app)->recipe->reset_rows;
}

/* Only the ends that no condition covers: those are ticked on the page before. */
static const ConditionLine EVERY_END = {ALWAYS, true};

static char *show_last_state(App *app) {
    static const char *const LABELS[] = {"nothing is known", "a failure follows", "a goal follows"};
    StateKind kind = setup_condition_kind(app, &EVERY_END);
    const AtEnd *at_end = &setup_draft(app)->recipe->at_end;
    if (kind == STATE_UNSAFE || !at_end->unsafe)
        return string_copy(kind == STATE_LIVING && at_end->goal
                               ? "a goal as ticked, or else unknown"
                               : LABELS[kind]);
    return string_format("a failure as ticked, or else %s",
                         kind == STATE_GOAL ? "a goal" : "unknown");
}

static void change_last_state(App *app, int direction) {
    enum { KINDS = STATE_GOAL + 1 };
    setup_mark_condition(
        app, &EVERY_END,
        (StateKind)(((int)setup_condition_kind(app, &EVERY_END) + KINDS + direction) % KINDS));
}

static bool has_times(App *app) {
    return setup_value(app, SETTING_EVERY) ||
           (setup_shape_takes(app, SETTING_EVERY) &&
            (has_role(app, ROLE_ORDER) || has_role(app, ROLE_TIME)));
}

static char *show_step(App *app) {
    const Recipe *recipe = setup_draft(app)->recipe;
    const Strings *order =
        &setup_of(app)->reading.parts[has_role(app, ROLE_ORDER) ? ROLE_ORDER : ROLE_TIME];
    if (!recipe_has_length(recipe))
        return string_copy("one row");
    if (recipe->every.unit || !order->count)
        return string_copy(length_text(&recipe->every, 1).text);
    return string_format("%s in '%s'", length_text(&recipe->every, 1).text, order->items[0]);
}

static char *note_spacing(App *app) {
    const Spacing *spacing = setup_survey(app) ? &setup_survey(app)->spacing : NULL;
    if (!spacing || !spacing_is_known(spacing) || !(spacing->most > 0))
        return NULL;
    Digits least = spacing_text(spacing, spacing->least),
           most = spacing_text(spacing, spacing->most),
           median = spacing_text(spacing, spacing_median(spacing, DBL_MIN));
    const char *subject = has_role(app, ROLE_UNTIL) ? "rows last" : "rows are apart by";
    if (string_equal(least.text, most.text))
        return string_format("%s %s", subject, median.text);
    return string_format("%s about %s (%s to %s)", subject, median.text,
                         spacing->least > 0 ? least.text : "0", most.text);
}

static bool take_step(App *app, const char *text, Error *error) {
    if (!*text)
        draft_answer(setup_draft(app), SETTING_OBSERVED_UNTIL, NULL);
    return setup_take_value(app, SETTING_EVERY, text, error);
}

/* One row lies below the lengths, of which the shortest is a hundredth of the usual spacing. */
static void change_step(App *app, int direction) {
    const Recipe *recipe = setup_draft(app)->recipe;
    Length usual = setup_survey(app) ? setup_survey(app)->usual_step : (Length){0};
    Length next =
        recipe_has_length(recipe) ? propose_next_length(&recipe->every, direction) : usual;
    bool none =
        next.size == 0 || (direction < 0 && recipe_has_length(recipe) &&
                           (next.size < usual.size / 100 || next.size == recipe->every.size));
    Error impossible;
    take_step(app, none ? "" : length_text(&next, 1).text, &impossible);
}

static bool has_length(App *app) {
    return setup_value(app, SETTING_EVERY) || setup_value(app, SETTING_OBSERVED_UNTIL);
}

static bool take_last_time(App *app, const char *text, Error *error) {
    return setup_take_value(app, SETTING_OBSERVED_UNTIL, text, error);
}

static bool has_several_files(App *app) {
    const System *system = app_workspace(app)->system;
    return setup_shape_takes(app, SETTING_ACROSS_FILES) &&
           (setup_value(app, SETTING_ACROSS_FILES) || (system && system->logs.sources > 1));
}

static bool has_actions_in_episodes(App *app) {
    return setup_shape_takes(app, SETTING_ACTION_AT) && has_role(app, ROLE_ACTION);
}

static const SetupField FIELDS[] = {
    {"A step is", "Choose a length near the spacing. Press e and clear it for one row a step.",
     SETTING_EVERY, has_times, .show = show_step, .note = note_spacing, .change = change_step,
     .take = take_step},
    {"Watched until", "Choose the log's end if a row is written only when the state changes.",
     SETTING_OBSERVED_UNTIL, has_length,
     (const SetupOption[]){{"~", "each episode's last row"}, {"last", "the end of the log"}, {0}},
     .take = take_last_time},
    {"An episode ends", "After a row on which the condition holds, a new episode begins.",
     SETTING_ENDS_WHEN, .show = show_end, .note = note_end, .change = change_end, .take = take_end},
    {"The row after it", "Some simulators write the reset as a row of its own.", SETTING_RESET_ROWS,
     has_end_condition,
     .options =
         (const SetupOption[]){{"false", "is a step"}, {"true", "is the reset, and no step"}, {0}}},
    {"After its end", "Did the watching just stop, or does an end mean a failure, or success?",
     SETTING_AT_END, .show = show_last_state, .change = change_last_state},
    {"A row's action", "Some logs write the action beside the state that it led to.",
     SETTING_ACTION_AT, has_actions_in_episodes,
     .options = (const SetupOption[]){{"departure", "is taken in its state"},
                                      {"arrival", "led to its state"},
                                      {0}}},
    {"In the next file", "Daily files often hold the same machines or customers.",
     SETTING_ACROSS_FILES, has_several_files,
     .options = (const SetupOption[]){{"false", "new episodes begin"},
                                      {"true", "the episodes go on"},
                                      {0}}},
    {0},
};

static int count(App *app) {
    return setup_fields_count(app, FIELDS);
}

static bool applies(App *app) {
    return setup_survey(app) && count(app) > 0;
}

static const SetupField *selected(App *app) {
    return setup_field_at(app, FIELDS, setup_of(app)->list.at);
}

static void draw(App *app, Rect area) {
    setup_fields_draw(app, FIELDS, area);
}

static void change(App *app, int direction) {
    setup_field_change(app, selected(app), direction);
}

static bool type(App *app, int key) {
    return setup_field_type(app, selected(app), key);
}

static const char *keys(App *app) {
    return setup_field_keys(selected(app));
}

const SetupPage SETUP_TIME_PAGE = {"Time",
                                   "How long is a step, and how do the episodes end?",
                                   keys,
                                   applies,
                                   .count = count,
                                   .draw = draw,
                                   .change = change,
                                   .type = type};
