#include "safemap/settings/inputs.h"

#include "safemap/settings/setting_types.h"

static bool stands_instead(Setting setting, const char *text) {
    return SETTING_TABLE[setting].type->structured && text && string_starts(text, INSTEAD_MARK);
}

static bool apply_value(Recipe *recipe, Setting setting, const char *text, Error *error) {
    if (!stands_instead(setting, text))
        return recipe_set(recipe, setting, text, error);
    return recipe_set(recipe, setting, "~", error) &&
           recipe_set(recipe, setting, text + strlen(INSTEAD_MARK), error);
}

/* One value of a recipe's key after another, which may be NULL. Sets `result` as a flag takes it.
 */
static bool combine(Setting setting, const char *first, const char *second, char **result,
                    Error *error) {
    Recipe *recipe = recipe_new();
    bool ok = (!first || apply_value(recipe, setting, first, error)) &&
              apply_value(recipe, setting, second, error);
    *result = ok ? recipe_get(recipe, setting) : NULL;
    if (*result && (stands_instead(setting, first) || stands_instead(setting, second)))
        string_replace(result, string_format(INSTEAD_MARK "%s", *result));
    if (ok && !*result)
        *result = string_copy("~");
    recipe_free(recipe);
    return ok;
}

bool inputs_set(Inputs *inputs, Setting setting, const char *text, Place place, Error *error) {
    Settings trial = settings_default();
    char *value = NULL;
    if (setting < LIVE_SETTINGS && !settings_set(&trial, setting, text, place, error))
        return false;
    if (setting >= KEYED_SETTINGS &&
        !combine(setting, inputs->values[setting], text, &value, error))
        return false;
    string_replace(&inputs->values[setting], value ? value : string_copy(text));
    return true;
}

/* Whether the order of two values matters, so that one would be dropped. */
static bool contradict(Setting setting, const char *a, const char *b) {
    char *forwards = NULL, *backwards = NULL;
    Error reported_later;
    bool differ = combine(setting, a, b, &forwards, &reported_later) &&
                  combine(setting, b, a, &backwards, &reported_later) &&
                  !string_equal(forwards, backwards);
    free(forwards);
    free(backwards);
    return differ && setting != SETTING_AT_END;
}

static const char *remedy_for_repeat(Setting setting) {
    if (setting == SETTING_COLUMN)
        return "give a role one flag, and list its columns there, as in state=row,col";
    return SETTING_TABLE[setting].type == &TEXT_TYPE ? "keep one, or join conditions with AND or OR"
                                                     : "keep one";
}

bool inputs_add_flag(Inputs *inputs, Setting setting, const char *text, Error *error) {
    const char *earlier = inputs->values[setting];
    bool is_list =
        setting == SETTING_ACCEPT || setting == SETTING_UNSAFE || setting == SETTING_GOAL;
    bool must_agree = setting == SETTING_COLUMN || setting > SETTING_DATE_ORDER;
    if (earlier && must_agree && contradict(setting, earlier, text))
        return FAIL(error, NOWHERE, "--%s %.80s contradicts an earlier --%s; %s",
                    SETTING_TABLE[setting].flag, text, SETTING_TABLE[setting].flag,
                    remedy_for_repeat(setting));
    char *whole = earlier && is_list ? string_format("%s,%s", earlier, text) : string_copy(text);
    bool ok = inputs_set(inputs, setting, whole, NOWHERE, error);
    free(whole);
    return ok;
}

const char *inputs_value(const Inputs *inputs, Setting setting) {
    const char *value = inputs->values[setting];
    bool is_set = setting == SETTING_UNSAFE || setting == SETTING_GOAL;
    return !value || string_equal(value, "~") || (is_set && string_equal(value, "[]")) ? NULL
                                                                                       : value;
}

bool inputs_apply_to_recipe(const Inputs *inputs, Recipe *recipe, Error *error) {
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++)
        if (inputs->values[setting] &&
            !apply_value(recipe, setting, inputs->values[setting], error))
            return false;
    return true;
}

void inputs_apply(const Inputs *inputs, Settings *settings) {
    Error impossible; /* inputs_set has checked them */
    for (Setting setting = 0; setting < LIVE_SETTINGS; setting++)
        if (inputs->values[setting])
            settings_set(settings, setting, inputs->values[setting], NOWHERE, &impossible);
}

void inputs_copy(Inputs *copy, const Inputs *inputs) {
    *copy = (Inputs){.model_path = string_copy(inputs->model_path),
                     .model_text = string_copy(inputs->model_text),
                     .reloads = inputs->reloads,
                     .skip_bad_rows = inputs->skip_bad_rows,
                     .follow = inputs->follow};
    strings_append(&copy->logs, &inputs->logs);
    for (int i = 0; i < SETTINGS; i++)
        copy->values[i] = string_copy(inputs->values[i]);
}

void inputs_free(Inputs *inputs) {
    free(inputs->model_path);
    free(inputs->model_text);
    strings_free(&inputs->logs);
    for (int i = 0; i < SETTINGS; i++)
        free(inputs->values[i]);
    *inputs = (Inputs){0};
}
