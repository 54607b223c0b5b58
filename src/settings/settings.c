#include "safemap/settings/settings.h"

#include "safemap/settings/recipe.h"
#include "safemap/settings/setting_types.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

const char *const SOURCE_NAMES[] = {"logs", "model", NULL};
const char *const DYNAMICS_NAMES[] = {"time-varying", "stationary", NULL};
const char *const AT_HORIZON_NAMES[] = {"safe", "unsafe", NULL};
const char *const DATE_ORDER_NAMES[] = {"day-first", "month-first", NULL};
const char *const POLICY_NAMES[] = {"logged", "uniform", "safest", "riskiest", NULL};
const char *const CASE_NAMES[] = {"worst", "best", NULL};
const char *const AT_END_NAMES[] = {"censored", "unsafe", "goal", NULL};
const char *const SHAPE_NAMES[] = {
#define SHAPE(id, name) name,
#include "safemap/settings/shapes.def"
    NULL};

/* The second word of a SWITCH sets its field. */
static const char *const TRUTH_NAMES[] = {"false", "true", NULL};
static const char *const HEADER_NAMES[] = {"true", "false", NULL};
static const char *const ACTION_AT_NAMES[] = {"departure", "arrival", NULL};

const SettingInfo SETTING_TABLE[SETTINGS] = {
#define LIVE(id, c_type, field, type, key, flag, value, words, outdates, help)                     \
    {key, flag, value, help, words, OUTDATES_##outdates, &type##_TYPE, offsetof(Settings, field)},
#define MODEL(id, key, value, words, help) {key, key, value, help, words, OUTDATES_FILES, NULL, 0},
#define RECIPE(id, c_type, field, type, key, flag, value, words, help)                             \
    {key, flag, value, help, words, OUTDATES_FILES, &type##_TYPE, offsetof(Recipe, field)},
#include "safemap/settings/settings.def"
};

int setting_find(const char *name) {
    for (int i = 0; i < SETTINGS; i++)
        if (string_equal(name, SETTING_TABLE[i].key) || string_equal(name, SETTING_TABLE[i].flag))
            return i;
    return -1;
}

char *words_list(const char *const *words) {
    Text list = {0};
    for (int i = 0; words[i]; i++)
        text_add_item(&list, words[i + 1] ? ", " : " or ", words[i]);
    return text_release(&list);
}

bool word_choose(const char *what, const char *const *words, const char *text, int *index,
                 Place place, Error *error) {
    for (int i = 0; words[i]; i++)
        if (strcasecmp(text, words[i]) == 0) {
            *index = i;
            return true;
        }
    char *list = words_list(words);
    error_set(error, place, "%s cannot be '%.80s'; use %s", what, text, list);
    free(list);
    return false;
}

Settings settings_default(void) {
    return (Settings){
        .beta = 0.05, .threshold = NAN, .source = FROM_DEFAULT, .dynamics = DYNAMICS_DEFAULT};
}

bool settings_read(Settings *settings, Setting setting, const Node *value, Error *error) {
    assert(setting < LIVE_SETTINGS);
    return setting_read_field(&SETTING_TABLE[setting], value, settings, error);
}

bool settings_set(Settings *settings, Setting setting, const char *text, Place place,
                  Error *error) {
    Node value = {.kind = NODE_TEXT, .place = place, .text = (char *)text};
    return settings_read(settings, setting, &value, error);
}

Digits settings_horizon(const Settings *settings) {
    Digits digits = {UNBOUNDED_NAME};
    if (!settings->unbounded)
        snprintf(digits.text, sizeof digits.text, "%d", settings->horizon);
    return digits;
}

char *settings_get(const Settings *settings, Setting setting) {
    assert(setting < LIVE_SETTINGS);
    return setting_show_field(&SETTING_TABLE[setting], settings);
}
