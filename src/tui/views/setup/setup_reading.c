/* What the draft makes of the sample: its shape and roles, and the rows that conditions match. */
#include "safemap/logs/shapes.h"
#include "setup_state.h"

static void free_roles(SetupReading *reading) {
    for (Role role = 0; role < LOG_ROLES; role++)
        strings_free(&reading->parts[role]);
    ARRAY_FREE(reading->steps);
}

static void take_format(SetupReading *reading, const LogFormat *format, const Layout *layout,
                        const Recipe *recipe) {
    reading->shape = format->shape == SHAPE_DEFAULT ? SHAPE_EPISODES : format->shape;
    for (Role role = 0; role < LOG_ROLES; role++) {
        role_parts(layout, recipe->columns.header[role], &reading->parts[role]);
        int column = columns_origin(&format->table, format->columns[role]);
        if (!recipe->columns.header[role] && column != NO_COLUMN)
            ARRAY_PUSH(reading->parts[role], string_copy(layout->headers.items[column]));
    }
    ARRAY_EACH (column, format->step_columns)
        ARRAY_PUSH(reading->steps, columns_origin(&format->table, *column));
}

void setup_refresh_reading(App *app) {
    SetupReading *reading = &setup_of(app)->reading;
    const Survey *survey = setup_survey(app);
    const Recipe *recipe = setup_draft(app)->recipe;
    free_roles(reading);
    reading->shape = recipe->shape == SHAPE_DEFAULT ? SHAPE_EPISODES : recipe->shape;
    if (!survey)
        return;
    LogFormat format;
    Error reported_on_loading;
    log_format_find(&format, &survey->layout, recipe, "", &reported_on_loading);
    take_format(reading, &format, &survey->layout, recipe);
    log_format_free(&format);
}

bool setup_shape_takes(const App *app, Setting setting) {
    return setup_survey(app) && shape_class(setup_of(app)->reading.shape)->keys >> setting & 1;
}

bool setup_has_holdout(const App *app) {
    const System *system = app->session.workspace.system;
    const char *share = setup_value(app, SETTING_HOLDOUT);
    double given = 1;
    if (share && number_parse_share(share, &given) && given == 0)
        return false;
    return share || (system && system->holdout.share > 0);
}

static void forget_matches(SetupState *setup) {
    ARRAY_EACH (matches, setup->matches)
        matches_free(*matches);
    ARRAY_FREE(setup->matches);
}

/* Until the episodes are known, any row may be a hidden one. */
static bool is_visible(const System *system, const Survey *survey, int row) {
    return system && system->hidden && survey->files.items[row] == 0 &&
           line_set_has(&system->logs.files.items[0].shown, survey->table.lines.items[row]);
}

void setup_choose_rows(App *app) {
    SetupState *setup = setup_of(app);
    const Survey *survey = setup_survey(app);
    bool hiding = setup_has_holdout(app);
    forget_matches(setup);
    setup->rows.count = 0;
    for (int row = 0; survey && row < sample_rows(&survey->table); row++)
        if (!hiding || is_visible(app_workspace(app)->system, survey, row))
            ARRAY_PUSH(setup->rows, row);
}

static Matches *find_matches(App *app, const char *condition) {
    enum { MOST_KEPT = 200 };
    SetupState *setup = setup_of(app);
    ARRAY_EACH (matches, setup->matches)
        if (string_equal((*matches)->text, condition))
            return *matches;
    if (setup->matches.count == MOST_KEPT)
        forget_matches(setup);
    ARRAY_PUSH(setup->matches, matches_begin(setup_survey(app), condition));
    return ARRAY_LAST(setup->matches);
}

const Matches *setup_matches(App *app, const char *condition) {
    Matches *matches = find_matches(app, condition);
    if (!matches_count(matches, &setup_of(app)->rows, app->frame_deadline))
        app->unfinished = true;
    return matches;
}

void setup_free_reading(SetupState *setup) {
    free_roles(&setup->reading);
    forget_matches(setup);
    ARRAY_FREE(setup->rows);
}
