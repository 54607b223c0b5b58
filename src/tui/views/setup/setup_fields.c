/* Lines that hold one setting each, and asking for a typed value. */
#include "safemap/base/unicode.h"
#include "setup_state.h"

enum { VALUE_COLUMN = 21 };

static bool applies(App *app, const SetupField *field) {
    if (field->applies)
        return field->applies(app);
    return field->setting < KEYED_SETTINGS || setup_shape_takes(app, field->setting) ||
           setup_value(app, field->setting);
}

int setup_fields_count(App *app, const SetupField *fields) {
    int count = 0;
    for (; fields->label; fields++)
        count += applies(app, fields);
    return count;
}

const SetupField *setup_field_at(App *app, const SetupField *fields, int at) {
    for (; fields->label; fields++)
        if (applies(app, fields) && at-- == 0)
            return fields;
    return NULL;
}

/* -1 for a value that is none of them. */
static int option_of(const App *app, const SetupField *field) {
    const char *value = setup_value(app, field->setting);
    for (int i = 0; field->options && field->options[i].label; i++)
        if (!value || string_equal(value, field->options[i].value))
            return i;
    return -1;
}

static char *shown_value(App *app, const SetupField *field) {
    const SetupState *setup = setup_of(app);
    if (setup->number.field == field)
        return string_format("%s_", text_string(&setup->number.text));
    if (field->show)
        return field->show(app);
    int option = option_of(app, field);
    const char *value =
        option >= 0 ? field->options[option].label : setup_value(app, field->setting);
    return string_copy(value ? value : "none");
}

static bool turns(const SetupField *field) {
    return field->change || (field->options && field->options[1].label);
}

/* Returns the column after the value. */
static int draw_value(App *app, const SetupField *field, Rect line, bool selected) {
    char *value = shown_value(app, field);
    bool arrows = selected && turns(field);
    const char *before = arrows ? "← " : "";
    canvas_put(line, 1, 0, setup_look(selected, LOOK_PLAIN), "%s", field->label);
    int x =
        canvas_put(line, VALUE_COLUMN - unicode_width(before), 0, setup_look(selected, LOOK_STRONG),
                   "%s%s%s", before, value, arrows ? " →" : "");
    free(value);
    return x;
}

void setup_field_draw(App *app, const SetupField *field, Rect line, bool selected) {
    char *note = field->note ? field->note(app) : NULL;
    int x = draw_value(app, field, line, selected);
    if (note && line.height > 1)
        canvas_put(line, VALUE_COLUMN, 1, LOOK_FAINT, "%s", note);
    else if (note)
        canvas_put(line, x + 2, 0, setup_look(selected, LOOK_FAINT), "%s", note);
    free(note);
}

static void pick_field(App *app, const Hotspot *spot, int x, int y) {
    (void)x, (void)y;
    setup_of(app)->list.at = spot->argument;
}

void setup_fields_draw(App *app, const SetupField *fields, Rect area) {
    ListState *list = &setup_of(app)->list;
    int count = setup_fields_count(app, fields);
    if (!count)
        return;
    setup_draw_hint(&area, setup_field_at(app, fields, list->at)->hint);
    int height = 2 * count <= area.height + 1 ? 2 : 1;
    list_fit(list, area, count);
    for (int at = list->top; at < count; at++) {
        Rect line = rect_part(area, 0, (at - list->top) * height, area.width, height);
        if (at == list->at)
            canvas_fill(rect_part(line, 0, 0, line.width, 1), theme_look(LOOK_SELECTED), " ");
        setup_field_draw(app, setup_field_at(app, fields, at), line, at == list->at);
        app_add_hotspot(app, (Hotspot){line, pick_field, .argument = at});
    }
}

void setup_field_change(App *app, const SetupField *field, int direction) {
    setup_of(app)->number.field = NULL;
    if (field->change) {
        field->change(app, direction);
        return;
    }
    if (!turns(field))
        return;
    int count = 2;
    while (field->options[count].label)
        count++;
    setup_answer(app, field->setting,
                 field->options[(option_of(app, field) + count + direction) % count].value);
}

bool setup_field_type(App *app, const SetupField *field, int key) {
    const char *value = setup_value(app, field->setting);
    if (key == ' ')
        setup_field_change(app, field, 1);
    if (key == 'e' && field->take) {
        setup_of(app)->number.field = NULL;
        setup_ask(app, field->label, value ? value : "", field->take);
        setup_of(app)->asking.is_condition =
            field->setting == SETTING_WHERE || field->setting == SETTING_ENDS_WHEN;
    }
    return key == ' ' || key == 'e';
}

const char *setup_field_keys(const SetupField *field) {
    if (!field->take)
        return "←→=change";
    return turns(field) ? "←→=change|e=type a value" : "e=type a value";
}

static void take_answer(void *context, const char *line) {
    App *app = context;
    const SetupState *setup = setup_of(app);
    char *text = string_copy(line + strspn(line, " "));
    Error error;
    for (size_t length = strlen(text); length && text[length - 1] == ' '; length--)
        text[length - 1] = '\0';
    if (!app_check(app, setup->asking.take(app, text, &error), &error))
        prompt_ask(&app->prompt, setup->asking.label, line, take_answer, app);
    free(text);
}

void setup_ask(App *app, const char *label, const char *text, TakeText take) {
    SetupState *setup = setup_of(app);
    setup->asking.label = label;
    setup->asking.take = take;
    setup->asking.is_condition = false;
    prompt_ask(&app->prompt, label, text, take_answer, app);
}

void setup_close_prompt(App *app) {
    if (app->prompt.kind == PROMPT_ASKING)
        app->prompt.kind = 0;
}

bool setup_take_value(App *app, Setting setting, const char *text, Error *error) {
    Inputs trial = {0};
    bool ok =
        inputs_set(&trial, setting, *text || setting < LIVE_SETTINGS ? text : "~", NOWHERE, error);
    if (ok)
        setup_answer(app, setting, trial.values[setting]);
    inputs_free(&trial);
    return ok;
}
