/* The one table of settings, which serves the model file, the flags, `:set` and the help. */
#ifndef SAFEMAP_SETTINGS_SETTINGS_H
#define SAFEMAP_SETTINGS_SETTINGS_H

#include "safemap/base/error.h"
#include "safemap/settings/bound_list.h"
#include "safemap/table/roles.h"

typedef enum { FROM_LOGS, FROM_MODEL, FROM_DEFAULT } DataSource;
typedef enum { TIME_VARYING, STATIONARY, DYNAMICS_DEFAULT } Dynamics;
typedef enum { SHAPE_TRANSITIONS, SHAPE_EPISODES, SHAPE_WIDE, SHAPE_DEFAULT } Shape;
typedef enum { DAY_FIRST, MONTH_FIRST, DATE_ORDER_DEFAULT } DateOrder;
typedef enum { DOUBT_NO_FAILURES, DOUBT_DROPPED_STEPS, DOUBTS } Doubt;

extern const char *const SOURCE_NAMES[];
extern const char *const DYNAMICS_NAMES[];
extern const char *const AT_HORIZON_NAMES[];
extern const char *const SHAPE_NAMES[];
extern const char *const DATE_ORDER_NAMES[];
extern const char *const DOUBT_NAMES[];
extern const char *const POLICY_NAMES[];

/* Those that can change without reading any file again. */
typedef struct {
    double delta, beta;
    double threshold;      /* NAN for none */
    int horizon;           /* 0 until known */
    bool horizon_inferred; /* from the logs */
    Bound bound;
    DataSource source;
    Dynamics dynamics;
    bool unsafe_at_horizon;
    bool from_start;
    unsigned accepted; /* one bit for each Doubt */
} Settings;

typedef enum {
    SETTING_DELTA,
    SETTING_BETA,
    SETTING_THRESHOLD,
    SETTING_HORIZON,
    SETTING_BOUND,
    SETTING_SOURCE,
    SETTING_DYNAMICS,
    SETTING_AT_HORIZON,
    SETTING_FROM_START,
    SETTING_ACCEPT,
    SETTING_POLICY, /* from here on they are not in Settings */
    SETTING_UNSAFE,
    SETTING_GOAL,
    SETTING_START,
    SETTING_STATES,
    SETTING_COLUMN, /* from here on they concern each log and are no keys of the model */
    SETTING_SHAPE,
    SETTING_FIRST_STEP,
    SETTING_DATE_ORDER,
    SETTINGS,
    LIVE_SETTINGS = SETTING_POLICY,
    KEYED_SETTINGS = SETTING_COLUMN,
} Setting;

/* What a change makes out of date. */
typedef enum {
    OUTDATES_VERDICT,
    OUTDATES_RISKS,
    OUTDATES_ROWS,
    OUTDATES_SCHEDULES,
    OUTDATES_FILES
} Outdates;

typedef struct {
    const char *key, *flag;
    const char *value; /* how the help shows it; NULL for a flag that takes none */
    const char *help;
    const char *const *words; /* its values, or the usual ones */
    Outdates outdates;
} SettingInfo;

extern const SettingInfo SETTING_TABLE[SETTINGS];

/* By key or flag; -1 if there is none. */
int setting_find(const char *name);
/* The position of `text` among the words, ignoring case. `what` names them in the message. */
bool word_choose(const char *what, const char *const *words, const char *text, int *index,
                 Place place, Error *error);
/* The same, among a setting's words. */
bool setting_word(Setting setting, const char *text, int *index, Place place, Error *error);

Settings settings_default(void);
/* For the live settings. Changes nothing if it fails. */
bool settings_set(Settings *settings, Setting setting, const char *text, Place place, Error *error);
/* A live setting as settings_set takes it; NULL if it is unset. */
char *settings_get(const Settings *settings, Setting setting);

#endif
