#include "safemap/settings/settings.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"

#include <math.h>
#include <strings.h>

const char *const SOURCE_NAMES[] = {"logs", "model", NULL};
const char *const DYNAMICS_NAMES[] = {"time-varying", "stationary", NULL};
const char *const AT_HORIZON_NAMES[] = {"safe", "unsafe", NULL};
const char *const SHAPE_NAMES[] = {"transitions", "episodes", "wide", NULL};
const char *const DATE_ORDER_NAMES[] = {"day-first", "month-first", NULL};
const char *const DOUBT_NAMES[] = {"no-failures", "dropped-steps", NULL};
const char *const POLICY_NAMES[] = {"logged", "uniform", "safest", NULL};
static const char *const TRUTH_NAMES[] = {"false", "true", NULL};

const SettingInfo SETTING_TABLE[SETTINGS] = {
    [SETTING_DELTA] = {"delta", "delta", "D", "drift between runs, 0 to 1 (0)", NULL,
                       OUTDATES_RISKS},
    [SETTING_BETA] = {"beta", "beta", "B",
                      "chance that the samples mislead, between 0 and 1 (0.05)", NULL,
                      OUTDATES_ROWS},
    [SETTING_THRESHOLD] = {"threshold", "threshold", "P",
                           "the largest risk that counts as safe, 0 to 1", NULL, OUTDATES_VERDICT},
    [SETTING_HORIZON] = {"horizon", "horizon", "T", "number of steps", NULL, OUTDATES_SCHEDULES},
    [SETTING_BOUND] = {"bound", "bound", "NAME", "paper, tight, any-policy or none (paper)",
                       BOUND_NAMES, OUTDATES_ROWS},
    [SETTING_SOURCE] = {"source", "source", "NAME", "logs or model (logs if there are any)",
                        SOURCE_NAMES, OUTDATES_SCHEDULES},
    [SETTING_DYNAMICS] = {"dynamics", "dynamics", "NAME",
                          "time-varying, or stationary to pool the logs' steps", DYNAMICS_NAMES,
                          OUTDATES_SCHEDULES},
    [SETTING_AT_HORIZON] = {"at_horizon", "at-horizon", "NAME",
                            "a run still living at the end is safe or unsafe (safe)",
                            AT_HORIZON_NAMES, OUTDATES_RISKS},
    [SETTING_FROM_START] = {"from_start", "from-start", NULL,
                            "judge the start risk, not the worst cell", TRUTH_NAMES,
                            OUTDATES_VERDICT},
    [SETTING_ACCEPT] = {"accept", "accept", "DOUBT", "rule out no-failures or dropped-steps",
                        DOUBT_NAMES, OUTDATES_VERDICT},
    [SETTING_POLICY] = {"policy", "policy", "POLICY", "logged, uniform, safest or a CSV file",
                        POLICY_NAMES, OUTDATES_FILES},
    [SETTING_UNSAFE] = {"unsafe", "unsafe", "SET", "the states to avoid, such as 11,12", NULL,
                        OUTDATES_FILES},
    [SETTING_GOAL] = {"goal", "goal", "SET", "the states that end a run well, such as 13..20", NULL,
                      OUTDATES_FILES},
    [SETTING_START] = {"start", "start", "SET", "where runs start: a set or a CSV file", NULL,
                       OUTDATES_FILES},
    [SETTING_STATES] = {"states", "states", "SET", "all states (those named in the model and logs)",
                        NULL, OUTDATES_FILES},
    [SETTING_COLUMN] = {"column", "column", "ROLE=HEADER",
                        "the column that has a role; ROLE=none switches it off", NULL,
                        OUTDATES_FILES},
    [SETTING_SHAPE] = {"shape", "shape", "NAME", "the logs' shape: transitions, episodes or wide",
                       SHAPE_NAMES, OUTDATES_FILES},
    [SETTING_FIRST_STEP] = {"first_step", "first-step", "N",
                            "the number that the logs give their first step (0)", NULL,
                            OUTDATES_FILES},
    [SETTING_DATE_ORDER] = {"date_order", "date-order", "NAME",
                            "how to read 01/02/2024: day-first or month-first", DATE_ORDER_NAMES,
                            OUTDATES_FILES},
};

int setting_find(const char *name) {
    for (int i = 0; i < SETTINGS; i++)
        if (string_equal(name, SETTING_TABLE[i].key) || string_equal(name, SETTING_TABLE[i].flag))
            return i;
    return -1;
}

bool word_choose(const char *what, const char *const *words, const char *text, int *index,
                 Place place, Error *error) {
    for (int i = 0; words[i]; i++)
        if (strcasecmp(text, words[i]) == 0) {
            *index = i;
            return true;
        }
    Text list = {0};
    for (int i = 0; words[i]; i++)
        text_add_item(&list, words[i + 1] ? ", " : " or ", words[i]);
    error_set(error, place, "%s cannot be '%.80s'; use %s", what, text, text_string(&list));
    ARRAY_FREE(list);
    return false;
}

bool setting_word(Setting setting, const char *text, int *index, Place place, Error *error) {
    return word_choose(SETTING_TABLE[setting].key, SETTING_TABLE[setting].words, text, index, place,
                       error);
}

Settings settings_default(void) {
    return (Settings){
        .beta = 0.05, .threshold = NAN, .source = FROM_DEFAULT, .dynamics = DYNAMICS_DEFAULT};
}

static bool set_share(double *slot, Setting setting, const char *text, Place place, Error *error) {
    bool open = setting == SETTING_BETA;
    double value = 0;
    if (!number_parse_share(text, &value) || value < 0 || value > 1 ||
        (open && (value == 0 || value == 1)))
        return FAIL(error, place, "%s cannot be '%.80s'; give a number %s, such as 0.05 or 5%%",
                    SETTING_TABLE[setting].key, text,
                    open ? "strictly between 0 and 1" : "from 0 to 1");
    *slot = value;
    return true;
}

static bool set_accepted(Settings *settings, const char *text, Place place, Error *error) {
    Strings words = {0};
    strings_split(&words, string_equal(text, "none") ? "" : text, ',');
    unsigned accepted = 0;
    bool ok = true;
    ARRAY_EACH (word, words) {
        int doubt = 0;
        ok = ok && setting_word(SETTING_ACCEPT, *word, &doubt, place, error);
        accepted |= 1U << doubt;
    }
    strings_free(&words);
    if (ok)
        settings->accepted = accepted;
    return ok;
}

static bool set_word(Settings *settings, Setting setting, const char *text, Place place,
                     Error *error) {
    int index = 0;
    if (!setting_word(setting, text, &index, place, error))
        return false;
    if (setting == SETTING_BOUND)
        settings->bound = (Bound)index;
    else if (setting == SETTING_SOURCE)
        settings->source = (DataSource)index;
    else if (setting == SETTING_DYNAMICS)
        settings->dynamics = (Dynamics)index;
    else if (setting == SETTING_AT_HORIZON)
        settings->unsafe_at_horizon = index;
    else
        settings->from_start = index;
    return true;
}

bool settings_set(Settings *settings, Setting setting, const char *text, Place place,
                  Error *error) {
    int64_t steps = 0;
    switch (setting) {
    case SETTING_DELTA:
        return set_share(&settings->delta, setting, text, place, error);
    case SETTING_BETA:
        return set_share(&settings->beta, setting, text, place, error);
    case SETTING_THRESHOLD:
        return set_share(&settings->threshold, setting, text, place, error);
    case SETTING_HORIZON:
        if (!number_parse_whole(text, 1, MAX_HORIZON, &steps))
            return FAIL(error, place,
                        "horizon cannot be '%.80s'; give a whole number of steps from 1 to %d",
                        text, MAX_HORIZON);
        settings->horizon = (int)steps;
        settings->horizon_inferred = false;
        return true;
    case SETTING_ACCEPT:
        return set_accepted(settings, text, place, error);
    default:
        return set_word(settings, setting, text, place, error);
    }
}

char *settings_get(const Settings *settings, Setting setting) {
    Text accepted = {0};
    switch (setting) {
    case SETTING_DELTA:
        return string_copy(number_exact(settings->delta).text);
    case SETTING_BETA:
        return string_copy(number_exact(settings->beta).text);
    case SETTING_THRESHOLD:
        return isnan(settings->threshold) ? NULL
                                          : string_copy(number_exact(settings->threshold).text);
    case SETTING_HORIZON:
        return settings->horizon ? string_format("%d", settings->horizon) : NULL;
    case SETTING_BOUND:
        return string_copy(BOUND_NAMES[settings->bound]);
    case SETTING_SOURCE:
        return string_copy(SOURCE_NAMES[settings->source]);
    case SETTING_DYNAMICS:
        return string_copy(DYNAMICS_NAMES[settings->dynamics]);
    case SETTING_AT_HORIZON:
        return string_copy(AT_HORIZON_NAMES[settings->unsafe_at_horizon]);
    case SETTING_FROM_START:
        return string_copy(TRUTH_NAMES[settings->from_start]);
    case SETTING_ACCEPT:
        for (int doubt = 0; doubt < DOUBTS; doubt++)
            if (settings->accepted & 1U << doubt)
                text_add_item(&accepted, ",", DOUBT_NAMES[doubt]);
        return accepted.items;
    default:
        return NULL;
    }
}
