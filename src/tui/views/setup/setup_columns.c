/* The first page: the columns, with their roles and some of their values. */
#include "safemap/base/unicode.h"
#include "safemap/table/items.h"
#include "setup_state.h"

enum { ROLE_COLUMN = 21, VALUES_COLUMN = 37, MOST_ITEMS_LISTED = 64 };

void setup_free_columns(SetupState *setup) {
    ARRAY_EACH (line, setup->columns)
        free(line->header);
    ARRAY_FREE(setup->columns);
    string_replace(&setup->turning.header, NULL);
    role_memory_free(&setup->turning.before);
}

static int count_items(const Survey *survey, int column) {
    const ColumnProfile *profile = &survey->table.columns.items[column].profile;
    if (2 * profile->lists <= profile->filled)
        return 0;
    int items = items_count(slice_of(sample_text(&survey->table, column, 0)));
    return MIN(items, MOST_ITEMS_LISTED);
}

/* Adds the lines that have a role, or else those that have none. */
static void add_lines(App *app, bool with_role) {
    const Survey *survey = setup_survey(app);
    for (int column = 0; column < sample_width(&survey->table); column++) {
        const char *header = survey_header(survey, column);
        for (int item = -1; *header && item < count_items(survey, column); item++) {
            ColumnLine line = {string_format(item < 0 ? "%s" : "%s[%d]", header, item), column,
                               item};
            int role = setup_role_of(app, &line);
            if ((role != NO_ROLE && role != MIDDLE_STEP_ROLE) == with_role)
                ARRAY_PUSH(setup_of(app)->columns, line);
            else
                free(line.header);
        }
    }
}

static bool lines_fit_survey(const App *app) {
    const SetupState *setup = setup_of(app);
    const Survey *survey = setup_survey(app);
    int named = 0, listed = 0;
    for (int column = 0; survey && column < sample_width(&survey->table); column++)
        named += *survey_header(survey, column) != '\0';
    ARRAY_EACH (line, setup->columns) {
        if (!survey || line->column >= sample_width(&survey->table) ||
            (line->item < 0 && !string_equal(line->header, survey_header(survey, line->column))))
            return false;
        listed += line->item < 0;
    }
    return named == listed;
}

/* Those with a role come first, and the lines then stay where they are. */
void setup_list_columns(App *app) {
    if (lines_fit_survey(app) && !setup_of(app)->columns_outdated)
        return;
    setup_of(app)->columns_outdated = false;
    setup_free_columns(setup_of(app));
    if (setup_survey(app)) {
        add_lines(app, true);
        add_lines(app, false);
    }
}

/* The shape is the first line, and the other fields follow the columns. */
static int count(App *app) {
    return 1 + (int)setup_of(app)->columns.count + setup_fields_count(app, SETUP_READING_FIELDS);
}

static const ColumnLine *column_at(App *app, int at) {
    const SetupState *setup = setup_of(app);
    return at >= 1 && at <= (int)setup->columns.count ? &setup->columns.items[at - 1] : NULL;
}

static const SetupField *field_at(App *app, int at) {
    return at ? setup_field_at(app, SETUP_READING_FIELDS,
                               at - 1 - (int)setup_of(app)->columns.count)
              : &SETUP_SHAPE_FIELD;
}

static char *examples_of(const App *app, const ColumnLine *line, int width) {
    enum { MOST_ROWS_TRIED = 500 };
    const Ints *rows = &setup_of(app)->rows;
    Names seen = {0};
    Text text = {0};
    for (size_t i = 0; i < MIN(rows->count, MOST_ROWS_TRIED) && (int)text.count <= width; i++) {
        Slice field =
            slice_of(sample_text(&setup_survey(app)->table, line->column, rows->items[i]));
        if (line->item >= 0 && !items_at(field, line->item, &field))
            continue;
        char *value = string_slice(field.start, field.length);
        if (*value && names_add_new(&seen, value))
            text_add_item(&text, ", ", value);
        free(value);
    }
    if (!rows->count && setup_has_holdout(app))
        text_add(&text, "(hidden until the episodes are known)");
    names_free(&seen);
    text_add(&text, "");
    return text_release(&text);
}

static void draw_column(App *app, const ColumnLine *column, Rect line, bool selected) {
    int role = setup_role_of(app, column);
    bool cut = role == ROLE_STATE && draft_bins(setup_draft(app), column->header);
    const char *before = selected ? "← " : "";
    Look look = role == ROLE_STATE || role == ROLE_NEXT_STATE ? LOOK_SERIES_3 : LOOK_ACCENT;
    char *examples = examples_of(app, column, line.width);
    canvas_put(rect_part(line, 1, 0, ROLE_COLUMN - 2 - unicode_width(before), 1), 0, 0,
               setup_look(selected, role == NO_ROLE ? LOOK_PLAIN : LOOK_STRONG), "%s",
               column->header);
    canvas_put(line, ROLE_COLUMN - unicode_width(before), 0,
               setup_look(selected, role == NO_ROLE ? LOOK_FAINT : look), "%s%s%s%s", before,
               setup_role_label(role), cut ? ", bins" : "", selected ? " →" : "");
    canvas_put(line, VALUES_COLUMN, 0,
               setup_look(selected, role == NO_ROLE ? LOOK_FAINT : LOOK_PLAIN), "%s", examples);
    free(examples);
}

static void draw_line(App *app, Rect line, int at, bool selected) {
    if (column_at(app, at))
        draw_column(app, column_at(app, at), line, selected);
    else
        setup_field_draw(app, field_at(app, at), line, selected);
}

static const ColumnLine *selected_column(App *app) {
    return column_at(app, setup_of(app)->list.at);
}

static const SetupField *selected_field(App *app) {
    return field_at(app, setup_of(app)->list.at);
}

static void draw(App *app, Rect area) {
    const ColumnLine *column = selected_column(app);
    setup_draw_hint(&area, column ? setup_role_meaning(setup_role_of(app, column))
                                  : selected_field(app)->hint);
    setup_draw_list(app, area, count(app), draw_line);
}

static void enter(App *app) {
    setup_of(app)->list.at = setup_of(app)->columns.count > 0;
    string_replace(&setup_of(app)->turning.header, NULL);
}

static void change(App *app, int direction) {
    if (selected_column(app))
        setup_turn_role(app, selected_column(app), direction);
    else
        setup_field_change(app, selected_field(app), direction);
}

static const Measurement *measurement_of(App *app, const ColumnLine *column) {
    return setup_role_of(app, column) == ROLE_STATE
               ? study_measurement(setup_of(app)->study, column->header)
               : NULL;
}

static void switch_bins(App *app, const ColumnLine *column) {
    const Measurement *measurement = measurement_of(app, column);
    if (!measurement) {
        app_say(app, LOOK_WARNING,
                "Only a part of the state that holds numbers can be cut into bins.");
        return;
    }
    draft_answer_cut(setup_draft(app), column->header,
                     draft_bins(setup_draft(app), column->header) ? &(Doubles){0}
                                                                  : &measurement->edges);
    setup_answered(app, false);
}

static bool type(App *app, int key) {
    const ColumnLine *column = selected_column(app);
    if (!column)
        return setup_field_type(app, selected_field(app), key);
    if (key == ' ')
        change(app, 1);
    else if (key == 's' || key == '+')
        setup_give_role(app, column, ROLE_STATE, key == '+');
    else if (key == '-')
        setup_give_role(app, column, NO_ROLE, false);
    else if (key == 'b')
        switch_bins(app, column);
    else
        return false;
    return true;
}

static const char *keys(App *app) {
    const ColumnLine *column = selected_column(app);
    if (!column)
        return setup_field_keys(selected_field(app));
    if (setup_of(app)->reading.shape == SHAPE_WIDE)
        return "←→=role|-=unread|/=find";
    if (measurement_of(app, column))
        return "←→=role|s=only state|-=unread|b=bins on/off|/=find";
    return "←→=role|s=state|+=add to state|-=unread|/=find";
}

static const char *name_at(App *app, int at) {
    return column_at(app, at) ? column_at(app, at)->header : field_at(app, at)->label;
}

static bool applies(App *app) {
    const SetupState *setup = setup_of(app);
    return setup->draft.answers.logs.count && !(setup->study && setup->study->proposal.is_model);
}

/* What was confirmed must stay, though knowing what failure is may favour other measurements. */
static void keep_measurements(App *app) {
    Draft *draft = setup_draft(app);
    for (Role role = ROLE_STATE; draft->recipe->bins.count && role <= ROLE_NEXT_STATE; role++) {
        char *choice = string_copy(draft->recipe->columns.header[role]);
        if (choice)
            draft_answer_role(draft, role, choice);
        free(choice);
    }
}

static bool confirm(App *app) {
    const SetupReading *reading = &setup_of(app)->reading;
    bool one_episode = reading->shape == SHAPE_EPISODES && !reading->parts[ROLE_EPISODE].count &&
                       !setup_value(app, SETTING_ENDS_WHEN) && !setup_of(app)->reopened;
    if (setup_fault(app) && !app_workspace(app)->system &&
        !setup_insists(app,
                       "The log cannot be read so yet. Press Enter again to go on all the same."))
        return false;
    if (one_episode &&
        !setup_insists(
            app,
            "No episode column is chosen. Press Enter again if the whole file is one episode."))
        return false;
    keep_measurements(app);
    return true;
}

const SetupPage SETUP_COLUMNS_PAGE = {
    "Columns", "Check what each column is. If all is right, press Enter.",
    keys,      applies,
    enter,     count,
    draw,      change,
    type,      name_at,
    confirm};
