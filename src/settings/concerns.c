#include "safemap/settings/concerns.h"

#include <stddef.h>

_Static_assert(CONCERNS <= 32, "a ConcernSet has a bit for each");

const char *const CONCERN_NAMES[] = {
#define DOUBT(id, name, ...) name,
#define WARNING DOUBT
#include "safemap/settings/concerns.def"
    NULL};

const char *const CONCERN_SUMMARIES[CONCERNS] = {
#define DOUBT(id, name, finder, summary) summary,
#define WARNING DOUBT
#include "safemap/settings/concerns.def"
};

const ConcernSet ALL_DOUBTS = 0
#define DOUBT(id, ...) | (ConcernSet)1 << DOUBT_##id
#define WARNING(...)
#include "safemap/settings/concerns.def"
    ;
