#include "safemap/settings/inputs.h"

static bool set_column(Inputs *inputs, const char *text, Place place, Error *error) {
    const char *equals = strchr(text, '=');
    if (!equals || !equals[1])
        return FAIL(error, place, "'%.80s' is not ROLE=HEADER; write, for example, episode=PTNUM",
                    text);
    char *role = string_slice(text, (size_t)(equals - text));
    bool ok = role_choices_set(&inputs->columns, role, equals + 1, place, error);
    free(role);
    return ok;
}

bool inputs_set(Inputs *inputs, Setting setting, const char *text, Place place, Error *error) {
    Settings trial = settings_default();
    int word = 0;
    if (setting == SETTING_COLUMN)
        return set_column(inputs, text, place, error);
    if (setting < LIVE_SETTINGS && !settings_set(&trial, setting, text, place, error))
        return false;
    if ((setting == SETTING_SHAPE || setting == SETTING_DATE_ORDER) &&
        !setting_word(setting, text, &word, place, error))
        return false;
    string_replace(&inputs->values[setting], string_copy(text));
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
    role_choices_overlay(&copy->columns, &inputs->columns, false);
}

void inputs_free(Inputs *inputs) {
    free(inputs->model_path);
    free(inputs->model_text);
    strings_free(&inputs->logs);
    for (int i = 0; i < SETTINGS; i++)
        free(inputs->values[i]);
    role_choices_free(&inputs->columns);
    *inputs = (Inputs){0};
}
