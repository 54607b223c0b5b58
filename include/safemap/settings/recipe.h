/* How to read a log: the keys of an entry of `logs`. */
#ifndef SAFEMAP_SETTINGS_RECIPE_H
#define SAFEMAP_SETTINGS_RECIPE_H

#include "safemap/settings/bins.h"
#include "safemap/settings/settings.h"
#include "safemap/table/calendar.h"
#include "safemap/table/fields.h"
#include "safemap/table/layout.h"

/* Conditions on an episode's last rows; both are NULL if it is censored. */
typedef struct {
    char *unsafe, *goal;
} AtEnd;

/* The condition behind a bare `at_end: unsafe` or `goal`. */
#define ALWAYS "TRUE"

typedef struct {
    char *from, *to;
} ColumnRange;

/* Where a key was given. */
typedef struct {
    char *file; /* the model, or the flag; NULL if the key is not given */
    long line;  /* 0 for a flag */
} KeyOrigin;

/* Once read, it is shared and never changes. Its fields keep the order of the table.
   NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding) */
typedef struct {
#define LIVE(...)
#define MODEL(...)
#define RECIPE(id, type, field, ...) type field;
#include "safemap/settings/settings.def"
    KeyOrigin origins[SETTINGS];
    _Atomic int holders;
} Recipe;

Recipe *recipe_new(void);
Recipe *recipe_hold(Recipe *recipe);
void recipe_free(Recipe *recipe);

/* `~` takes the key back. */
bool recipe_read(Recipe *recipe, Setting setting, const Node *value, Error *error);
/* The same for a value as a flag takes it. */
bool recipe_set(Recipe *recipe, Setting setting, const char *text, Error *error);
/* As recipe_set takes it; NULL if the key is not given. */
char *recipe_get(const Recipe *recipe, Setting setting);
/* The text of a flag as a value of YAML; NULL on error. */
const Node *recipe_parse_flag(Document *document, Setting setting, const char *text, Error *error);

static inline bool recipe_has(const Recipe *recipe, Setting setting) {
    return recipe->origins[setting].file != NULL;
}

static inline Place recipe_place(const Recipe *recipe, Setting setting) {
    return (Place){recipe->origins[setting].file, recipe->origins[setting].line};
}

static inline bool recipe_has_end(const Recipe *recipe) {
    return recipe->at_end.unsafe || recipe->at_end.goal;
}

static inline bool recipe_has_length(const Recipe *recipe) {
    return recipe_has(recipe, SETTING_EVERY);
}

/* Whether it does no more than name whole columns, the first step, the order of dates, and a
   shape with a row for each step or a column for each. */
bool recipe_is_plain(const Recipe *recipe);
/* Whether it can lead to the terminal states that are called unsafe and goal. */
bool recipe_makes_unsafe(const Recipe *recipe);
bool recipe_makes_goal(const Recipe *recipe);
TableHints recipe_hints(const Recipe *recipe);
/* Adds all its keys, so that equal recipes add equal text. */
void recipe_identify(const Recipe *recipe, Text *identity);

#endif
