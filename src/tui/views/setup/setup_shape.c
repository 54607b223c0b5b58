/* The lines of the first page that are no column: what a row is, and how to read the file. */
#include "setup_state.h"

static const char *const SHAPE_LABELS[] = {
    [SHAPE_TRANSITIONS] = "a state, and the state that came next",
    [SHAPE_EPISODES] = "one state of an episode",
    [SHAPE_WIDE] = "an episode, with a column a step",
    [SHAPE_PATHS] = "an episode, as a path: a > b > c",
    [SHAPE_MATRIX] = "a line of a matrix of counts",
};

static char *show_shape(App *app) {
    size_t shape = setup_of(app)->reading.shape;
    return string_copy(shape < COUNT_OF(SHAPE_LABELS) ? SHAPE_LABELS[shape] : SHAPE_NAMES[shape]);
}

static void restart_recipe(App *app) {
    draft_restart_recipe(setup_draft(app));
    setup_of(app)->columns_outdated = true;
}

static void change_shape(App *app, int direction) {
    int shape = ((int)setup_of(app)->reading.shape + SHAPE_DEFAULT + direction) % SHAPE_DEFAULT;
    restart_recipe(app);
    if (shape == SHAPE_EPISODES)
        draft_answer_role(setup_draft(app), ROLE_NEXT_STATE, "none");
    setup_answer(app, SETTING_SHAPE, SHAPE_NAMES[shape]);
}

const SetupField SETUP_SHAPE_FIELD = {
    "Each row is", "The shape of the log. For another one, the columns are proposed afresh.",
    SETTING_SHAPE, .show = show_shape, .change = change_shape};

static bool has_rows(App *app) {
    return setup_of(app)->reading.shape != SHAPE_MATRIX;
}

static void change_header(App *app, int direction) {
    bool headerless = setup_draft(app)->recipe->headerless;
    (void)direction;
    restart_recipe(app);
    setup_answer(app, SETTING_HEADER, headerless ? "true" : "false");
}

static bool take_filter(App *app, const char *text, Error *error) {
    return (!*text || setup_check_condition(app, text, error)) &&
           setup_take_value(app, SETTING_WHERE, text, error);
}

static bool has_dates(App *app) {
    const Strings *order = &setup_of(app)->reading.parts[ROLE_ORDER];
    int item = -1, column = order->count
                                ? survey_find_part(setup_survey(app), order->items[0], &item)
                                : NO_COLUMN;
    return setup_value(app, SETTING_DATE_ORDER) ||
           (column != NO_COLUMN && setup_survey(app)->table.columns.items[column].profile.dates);
}

static bool has_step_numbers(App *app) {
    return setup_of(app)->reading.parts[ROLE_TIME].count || setup_draft(app)->recipe->first_step;
}

static void change_first_step(App *app, int direction) {
    int64_t first = setup_draft(app)->recipe->first_step + direction;
    setup_answer(app, SETTING_FIRST_STEP, first ? number_exact((double)first).text : NULL);
}

static bool take_first_step(App *app, const char *text, Error *error) {
    return setup_take_value(app, SETTING_FIRST_STEP, text, error);
}

static bool take_missing(App *app, const char *text, Error *error) {
    return setup_take_value(app, SETTING_MISSING, text, error);
}

const SetupField SETUP_READING_FIELDS[] = {
    {"First line", "Without names, the columns are called 1, 2, 3 and so on.", SETTING_HEADER,
     has_rows,
     (const SetupOption[]){
         {"true", "names the columns"}, {"false", "is a row like the others"}, {0}},
     .change = change_header},
    {"Keep rows where", "A condition, such as site = 'north'. Other rows are left out.",
     SETTING_WHERE, .options = (const SetupOption[]){{"~", "all rows"}, {0}}, .take = take_filter},
    {"Identical rows", "Some loggers write a row twice.", SETTING_DISTINCT,
     .options = (const SetupOption[]){{"false", "all count"}, {"true", "count once"}, {0}}},
    {"No value is", "The codes that stand for a missing value, with commas between them.",
     SETTING_MISSING, .options = (const SetupOption[]){{"~", "NA, null and the like"}, {0}},
     .take = take_missing},
    {"01/02/2024 is", "How to read a date whose day and month could be swapped.",
     SETTING_DATE_ORDER, has_dates,
     .options = (const SetupOption[]){{"~", "as the other dates show"},
                                      {"day-first", "1 February"},
                                      {"month-first", "2 January"},
                                      {0}}},
    {"First step", "The number that the log gives to the first step of an episode.",
     SETTING_FIRST_STEP, has_step_numbers, (const SetupOption[]){{"0", "0"}, {0}},
     .change = change_first_step, .take = take_first_step},
    {0},
};
