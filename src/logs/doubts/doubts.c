#include "safemap/logs/doubts/doubts.h"

static void (*const FINDERS[CONCERNS])(const Reading *) = {
#define DOUBT(id, name, finder, summary) finder,
#define WARNING DOUBT
#include "safemap/settings/concerns.def"
};

void doubts_find(const Reading *reading) {
    ConcernSet told = 0; /* of the signs that depend on a state, one of each concern is enough */
    ARRAY_EACH (sign, reading->logs->signs) {
        if (sign->state >= 0 &&
            (told & concern_bit(sign->concern) || !reading_is_living(reading, sign->state)))
            continue;
        told |= sign->state >= 0 ? concern_bit(sign->concern) : 0;
        signs_raise(reading->signs, sign->concern, (Place){sign->file, sign->line}, "%s",
                    sign->cause);
    }
    for (Concern concern = 0; concern < CONCERNS; concern++)
        if (FINDERS[concern])
            FINDERS[concern](reading);
}
