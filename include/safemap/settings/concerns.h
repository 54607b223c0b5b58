/* The names of the doubts and warnings about a reading of the logs. */
#ifndef SAFEMAP_SETTINGS_CONCERNS_H
#define SAFEMAP_SETTINGS_CONCERNS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
#define DOUBT(id, ...) DOUBT_##id,
#define WARNING(id, ...) WARNING_##id,
#include "safemap/settings/concerns.def"
    CONCERNS
} Concern;

typedef uint32_t ConcernSet;

/* Ends with NULL. */
extern const char *const CONCERN_NAMES[];
extern const char *const CONCERN_SUMMARIES[CONCERNS];
extern const ConcernSet ALL_DOUBTS;

static inline ConcernSet concern_bit(Concern concern) {
    return (ConcernSet)1 << concern;
}

static inline bool concern_is_doubt(Concern concern) {
    return ALL_DOUBTS & concern_bit(concern);
}

#endif
