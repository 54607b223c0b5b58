/* What a header's words suggest that its column holds. Values come first: these only decide where
   the values leave it open. */
#ifndef SAFEMAP_LOGS_HEADER_WORDS_H
#define SAFEMAP_LOGS_HEADER_WORDS_H

#include <stdbool.h>

typedef enum {
    SUGGESTS_END,         /* done, terminated, truncated */
    SUGGESTS_TERMINATION, /* an end that the system itself brought about */
    SUGGESTS_CENSORING,   /* an end of the observation */
    SUGGESTS_TIME,
    SUGGESTS_OTHER_TIME, /* a time that is not the row's own, such as a due date */
    SUGGESTS_START_TIME,
    SUGGESTS_END_TIME,
    SUGGESTS_ENVIRONMENT,
    SUGGESTS_ID,
    SUGGESTS_STATE,
    SUGGESTS_ACTIVITY,
    SUGGESTS_REWARD,
    SUGGESTS_SEED,
    SUGGESTIONS
} HeaderHint;

bool header_suggests(const char *header, HeaderHint hint);

#endif
