/* What raised each doubt and warning. */
#ifndef SAFEMAP_LOGS_SIGNS_H
#define SAFEMAP_LOGS_SIGNS_H

#include "safemap/base/error.h"
#include "safemap/base/key_index.h"
#include "safemap/settings/concerns.h"

typedef struct {
    Concern concern;
    char *file; /* may be NULL */
    long line;
    int state;   /* unless negative, it stands only if this state of the logs is living */
    char *cause; /* with its remedy */
} Sign;

/* Zeroed, it is empty. ARRAY_EACH gives the signs. */
typedef struct {
    Sign *items;
    size_t count, capacity;
    KeyIndex kinds; /* each concern and state that has one */
} Signs;

/* Repeats are dropped, and only the first few of one concern are kept. */
void signs_raise(Signs *signs, Concern concern, Place place, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* Keeps one for each concern and state. */
void signs_raise_if_living(Signs *signs, Concern concern, int state, Place place,
                           const char *format, ...) PRINTF_LIKE(5, 6);
bool signs_has(const Signs *signs, Concern concern, int state);
void signs_append(Signs *signs, const Signs *more);
ConcernSet signs_concerns(const Signs *signs);
/* "log.csv:7: ", and the label and the cause. */
char *sign_describe(const Sign *sign, const char *label);
void signs_free(Signs *signs);

#endif
