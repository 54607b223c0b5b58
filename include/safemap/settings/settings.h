/* The settings, as settings.def lists them, and the values of the live ones. */
#ifndef SAFEMAP_SETTINGS_SETTINGS_H
#define SAFEMAP_SETTINGS_SETTINGS_H

#include "safemap/base/number.h"
#include "safemap/settings/bound_list.h"
#include "safemap/settings/concerns.h"
#include "safemap/settings/document.h"

typedef enum { FROM_LOGS, FROM_MODEL, FROM_DEFAULT } DataSource;
typedef enum { TIME_VARYING, STATIONARY, DYNAMICS_DEFAULT } Dynamics;
typedef enum { DAY_FIRST, MONTH_FIRST, DATE_ORDER_DEFAULT } DateOrder;

typedef enum {
#define SHAPE(id, name) SHAPE_##id,
#include "safemap/settings/shapes.def"
    SHAPE_DEFAULT
} Shape;

#define UNBOUNDED_NAME "unbounded"

/* Each ends with NULL. */
extern const char *const SOURCE_NAMES[];
extern const char *const DYNAMICS_NAMES[];
extern const char *const AT_HORIZON_NAMES[];
extern const char *const CASE_NAMES[];
extern const char *const SHAPE_NAMES[];
extern const char *const DATE_ORDER_NAMES[];
extern const char *const POLICY_NAMES[];
extern const char *const AT_END_NAMES[];

/* Those that can change without reading any file again. Where they are not given, the threshold is
   NAN and the horizon 0. */
typedef struct {
#define LIVE(id, type, field, ...) type field;
#define MODEL(...)
#define RECIPE(...)
#include "safemap/settings/settings.def"
    bool horizon_inferred; /* from the logs */
    bool unbounded;        /* there is no horizon; `horizon` is then 1, for the one column */
} Settings;

typedef enum {
#define LIVE(id, ...) SETTING_##id,
#define MODEL LIVE
#define RECIPE LIVE
#include "safemap/settings/settings.def"
    SETTINGS,
    LIVE_SETTINGS = SETTING_POLICY,  /* how many there are, as they come first */
    KEYED_SETTINGS = SETTING_COLUMN, /* with the model's other keys; the rest make a recipe */
} Setting;

/* What a change makes out of date. */
typedef enum {
    OUTDATES_VERDICT,
    OUTDATES_RISKS,
    OUTDATES_ROWS,
    OUTDATES_SCHEDULES,
    OUTDATES_FILES
} Outdates;

typedef struct SettingInfo {
    const char *key, *flag;
    const char *value; /* how the help shows it; NULL for a switch */
    const char *help;
    const char *const *words; /* its values, or the usual ones; may be NULL */
    Outdates outdates;
    const struct SettingType *type; /* NULL if it is read with the model's names */
    size_t offset;                  /* of its field in Settings or Recipe */
} SettingInfo;

extern const SettingInfo SETTING_TABLE[SETTINGS];

/* By key or flag; -1 if there is none. */
int setting_find(const char *name);
/* The position of `text` among the words, ignoring case. `what` names them in the message. */
bool word_choose(const char *what, const char *const *words, const char *text, int *index,
                 Place place, Error *error);
/* "a, b or c". */
char *words_list(const char *const *words);

Settings settings_default(void);
/* These two are for the live settings, and change nothing if they fail. */
bool settings_read(Settings *settings, Setting setting, const Node *value, Error *error);
bool settings_set(Settings *settings, Setting setting, const char *text, Place place, Error *error);
/* The number of steps, or "unbounded". */
Digits settings_horizon(const Settings *settings);
/* A live setting as settings_set takes it; NULL if it is unset. */
char *settings_get(const Settings *settings, Setting setting);

#endif
