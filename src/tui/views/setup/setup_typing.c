/* Conditions as they are typed, and the number of rows that they match. */
#include "setup_state.h"

bool setup_check_condition(App *app, const char *text, Error *error) {
    const char *fault = setup_survey(app) ? setup_matches(app, text)->fault : NULL;
    return !fault || FAIL(error, NOWHERE, "%s", fault);
}

char *setup_describe_matches(App *app, const char *condition, bool at_end) {
    const Matches *matches = setup_survey(app) ? setup_matches(app, condition) : NULL;
    if (!matches || !matches->done)
        return string_copy("counting");
    if (matches->fault)
        return string_copy("cannot be tested");
    int count = at_end ? matches->last_rows : matches->rows;
    Digits digits = number_grouped(count);
    if (!setup_survey(app)->table.partial)
        return string_format("%s %s%s", digits.text, at_end ? "episode" : "row", plural(count));
    if (at_end)
        return string_format("%s episode%s in a sample", digits.text, plural(count));
    return string_format("%s of the first %s rows", digits.text,
                         number_compact((double)setup_of(app)->rows.count).text);
}

static char *list_columns(const App *app) {
    Text text = {0};
    ARRAY_EACH (line, setup_of(app)->columns) {
        char *name = line->item < 0 ? survey_sql_name(setup_survey(app), line->column)
                                    : string_format("\"%s\"", line->header);
        text_add_item(&text, "  ", name);
        free(name);
    }
    text_add(&text, "");
    return text_release(&text);
}

static void draw_outcome(App *app, Rect area) {
    const char *typed = text_string(&app->prompt.line);
    Error error;
    if (!typed[strspn(typed, " ")]) {
        canvas_put(area, 0, 0, LOOK_FAINT, "The rows that match are counted as you type.");
    } else if (!setup_check_condition(app, typed, &error)) {
        canvas_paragraph(area, 0, LOOK_WARNING, error.message);
    } else {
        char *matches = setup_describe_matches(app, typed, false);
        canvas_put(area, 0, 0, LOOK_ACCENT, "It holds on: %s%s", matches,
                   setup_value(app, SETTING_WHERE) ? ", of those that are kept now" : "");
        free(matches);
    }
}

void setup_draw_typing(App *app, Rect area) {
    char *columns = list_columns(app);
    area = rect_part(area, 1, 0, area.width - 1, area.height);
    draw_outcome(app, rect_cut_bottom(&area, area.height > 8 ? 3 : 2));
    canvas_put(area, canvas_put(area, 0, 0, LOOK_PLAIN, "Write it as in SQL: "), 0, LOOK_STRONG,
               "temp >= 95 OR alarm = 'FIRE'");
    canvas_put(area, 0, 2, LOOK_FAINT, "The columns are");
    canvas_paragraph(area, 3, LOOK_PLAIN, columns);
    free(columns);
}
