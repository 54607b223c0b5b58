/* The last page: the horizon, the threshold and the start, with the risk that they give. */
#include "safemap/base/max_sizes.h"
#include "safemap/words/describe_reading.h"
#include "setup_state.h"

static Settings settings_of(const App *app) {
    Settings settings = settings_default();
    inputs_apply(&setup_draft(app)->values, &settings);
    return settings;
}

static char *show_horizon(App *app) {
    Settings settings = settings_of(app);
    if (settings.unbounded)
        return string_copy("for ever");
    if (!settings.horizon)
        return string_copy("not yet said");
    return string_format("%d step%s", settings.horizon, plural(settings.horizon));
}

/* The horizon in the log's units; NULL if a step has no length. */
static char *span_of_horizon(const App *app) {
    const Recipe *recipe = setup_draft(app)->recipe;
    const Strings *order = &setup_of(app)->reading.parts[ROLE_ORDER];
    Settings settings = settings_of(app);
    if (!recipe_has_length(recipe) || settings.unbounded)
        return NULL;
    Digits span = length_text(&recipe->every, settings.horizon);
    return recipe->every.unit || !order->count
               ? string_copy(span.text)
               : string_format("%s in '%s'", span.text, order->items[0]);
}

static char *note_horizon(App *app) {
    const System *system = app_workspace(app)->system;
    Settings settings = workspace_settings(app_workspace(app));
    char *span = span_of_horizon(app);
    if (span)
        string_replace(&span, string_format("that is %s", span));
    else if (system && (span = describe_step(system, &settings, true)))
        string_replace(&span, string_format("a step is %s", span));
    return span;
}

static void change_horizon(App *app, int direction) {
    int horizon = settings_of(app).horizon + direction;
    setup_answer(app, SETTING_HORIZON, number_exact(CLAMP(horizon, 1, MAX_HORIZON)).text);
}

/* A length of time is rounded up to whole steps, which can only raise the risk. */
static bool take_horizon(App *app, const char *text, Error *error) {
    const Length *step = &setup_draft(app)->recipe->every;
    Length length;
    if (!length_parse(text, &length) || !length.unit)
        return setup_take_value(app, SETTING_HORIZON, text, error);
    if (!step->unit)
        return FAIL(error, NOWHERE, "a step has no length of time here; give a number of steps");
    return setup_take_value(app, SETTING_HORIZON,
                            number_exact(ceil(length.size / step->size - 1e-9)).text, error);
}

static char *note_threshold(App *app) {
    return string_copy(setup_value(app, SETTING_THRESHOLD)
                           ? "the largest risk that counts as safe"
                           : "optional: type the largest risk that counts as safe");
}

static bool take_threshold(App *app, const char *text, Error *error) {
    const System *system = app_workspace(app)->system;
    if (*text)
        return setup_take_value(app, SETTING_THRESHOLD, text, error);
    if (system && !isnan(system->settings.threshold))
        return FAIL(error, NOWHERE,
                    "the model file has a threshold; give another, or remove it there");
    setup_answer(app, SETTING_THRESHOLD, NULL);
    return true;
}

static void change_threshold(App *app, int direction) {
    static const double STEP = 0.05;
    double threshold = fmax(settings_of(app).threshold, 0) + STEP * direction;
    setup_answer(app, SETTING_THRESHOLD,
                 number_exact(survey_snap(CLAMP(threshold, 0, 1), 1e-9)).text);
}

static char *show_start(App *app) {
    const char *start = setup_value(app, SETTING_START);
    if (!start || string_equal(start, "logged"))
        return string_copy(start ? "as the log's episodes do" : "anywhere");
    bool listed = *start == '[' && string_ends(start, "]");
    return string_format("in %.*s", (int)strlen(start) - 2 * listed, start + listed);
}

static bool take_start(App *app, const char *text, Error *error) {
    bool had_start = setup_value(app, SETTING_START);
    if (had_start != (*text != '\0'))
        draft_answer(setup_draft(app), SETTING_FROM_START, *text ? "true" : "false");
    return setup_take_value(app, SETTING_START, text, error);
}

/* As typed: "" for none, logged, and the living states. */
static void list_starts(App *app, Strings *starts) {
    const System *system = app_workspace(app)->system;
    strings_addf(starts, "%s", "");
    if (system && system->has_logs &&
        log_format_has_episodes(&system->logs.files.items[0].format,
                                system->logs.files.items[0].spec.recipe))
        strings_addf(starts, "logged");
    for (int slot = 0; system && slot < model_living_count(&system->model); slot++)
        ARRAY_PUSH(*starts, candidate_state(model_slot_name(&system->model, slot)));
}

static void change_start(App *app, int direction) {
    const char *start = setup_value(app, SETTING_START);
    Strings starts = {0};
    Error impossible;
    list_starts(app, &starts);
    int count = (int)starts.count, at = start ? strings_find(&starts, start) : 0;
    take_start(app, starts.items[(MAX(at, 0) + count + direction) % count], &impossible);
    strings_free(&starts);
}

static bool has_start(App *app) {
    return setup_value(app, SETTING_START);
}

static const SetupField FIELDS[] = {
    {"Look ahead", "The horizon. Type a number of steps, or press e for a time such as 2 years.",
     SETTING_HORIZON, .show = show_horizon, .note = note_horizon, .change = change_horizon,
     .take = take_horizon},
    {"Threshold", "With a threshold there is a verdict. It can be changed later with p and P.",
     SETTING_THRESHOLD, .note = note_threshold, .change = change_threshold, .take = take_threshold},
    {"Runs start", "The heatmap shows every state, whatever the start.", SETTING_START,
     .show = show_start, .change = change_start, .take = take_start},
    {"Judge the risk", "The worst state is often a rare one, of which the log says little.",
     SETTING_FROM_START, has_start,
     .options =
         (const SetupOption[]){{"false", "of the worst state"}, {"true", "from the start"}, {0}}},
    {0},
};

static int count(App *app) {
    return setup_fields_count(app, FIELDS);
}

static const SetupField *selected(App *app) {
    return setup_field_at(app, FIELDS, setup_of(app)->list.at);
}

static void draw_risk(App *app, Rect line) {
    const Workspace *workspace = app_workspace(app);
    if (!setup_is_settled(app) || setup_fault(app))
        return;
    if (!app_has_question(app)) {
        canvas_put(line, 1, 0, LOOK_DANGER, "%s", workspace->unready.message);
        return;
    }
    const Settings *settings = &app_problem(app)->settings;
    int x =
        canvas_put(line, 1, 0, LOOK_PLAIN, "%s %s: ", settings->best_case ? "Best case" : "Risk",
                   settings->from_start ? "from the start" : "of the worst state");
    if (!workspace->verdict_current || workspace->sharpening) {
        canvas_put(line, x, 0, LOOK_FAINT, "solving");
        return;
    }
    x = canvas_put(line, x, 0, LOOK_STRONG, "%s  ", number_risk(workspace->verdict.judged).text);
    Rect track = rect_part(line, x, 0, line.width - x - 1, 1);
    canvas_fill(track, theme_look(LOOK_FAINT), "─");
    canvas_bar(track, workspace->verdict.judged, LOOK_WARNING);
}

static void draw(App *app, Rect area) {
    Rect risk = rect_cut_bottom(&area, 1);
    setup_fields_draw(app, FIELDS, area);
    draw_risk(app, risk);
}

static void change(App *app, int direction) {
    setup_field_change(app, selected(app), direction);
}

/* The first digit replaces the proposal, and each one is an answer. */
static void type_number(App *app, const SetupField *field, int key) {
    enum { MOST_DIGITS = 9 };
    SetupState *setup = setup_of(app);
    Text *text = &setup->number.text;
    const char *value = setup_value(app, field->setting);
    Error said_on_confirming;
    if (setup->number.field != field || key == CONTROL('U'))
        text_clear(text);
    if (setup->number.field != field && key == KEY_BACKSPACE && value)
        text_add(text, value);
    if (key == KEY_BACKSPACE && text->count)
        text->items[--text->count] = '\0';
    if ((key == '.' || (key >= '0' && key <= '9')) && text->count < MOST_DIGITS)
        text_addf(text, "%c", key);
    setup->number.field = field;
    setup->number.valid = field->take(app, text_string(text), &said_on_confirming);
}

static bool takes_digits(const SetupField *field) {
    return field->setting == SETTING_HORIZON || field->setting == SETTING_THRESHOLD;
}

static bool type(App *app, int key) {
    bool numeric =
        key == '.' || (key >= '0' && key <= '9') || key == KEY_BACKSPACE || key == CONTROL('U');
    if (!numeric || !takes_digits(selected(app)))
        return setup_field_type(app, selected(app), key);
    type_number(app, selected(app), key);
    return true;
}

static const char *keys(App *app) {
    return takes_digits(selected(app)) ? "0-9=type a number|←→=change|e=type a value"
                                       : setup_field_keys(selected(app));
}

static void enter(App *app) {
    setup_of(app)->sends_horizon = true;
}

static bool confirm(App *app) {
    const SetupState *setup = setup_of(app);
    Error error;
    return !setup->number.field || setup->number.valid ||
           app_check(app, setup->number.field->take(app, text_string(&setup->number.text), &error),
                     &error);
}

const SetupPage SETUP_QUESTION_PAGE = {
    "Question", "How far ahead should it look? Enter shows the heatmap.",
    keys,       NULL,
    enter,      count,
    draw,       change,
    type,       NULL,
    confirm};
