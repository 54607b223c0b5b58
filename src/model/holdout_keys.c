#include "safemap/model/holdout_keys.h"

#include "safemap/base/number.h"

#include <inttypes.h>

#define FRESH_PREFIX "fresh-at-"
#define CERTIFIED_PREFIX "certified-"

static const char *const STATE_NAMES[] = {
    [HOLDOUT_EDITED_BEFORE] = "edited-before", [HOLDOUT_CHANGED] = "changed"};

void holdout_wear(Holdout *holdout, HoldoutState state, uint64_t question) {
    if (state == HOLDOUT_CERTIFIED && holdout->state == state && holdout->question != question)
        holdout->question = 0;
    if (state > holdout->state)
        *holdout = (Holdout){holdout->share, state, question};
}

static bool read_share(const Node *value, double *share, Error *error) {
    *share = 0;
    return !value || node_is_empty(value) ||
           (value->kind == NODE_TEXT && number_parse_share(value->text, share) && *share >= 0 &&
            *share < 1) ||
           FAIL(error, value->place,
                "holdout cannot be '%.80s'; give the share of the episodes to hide, such as 0.5: "
                "at least 0, and below 1",
                value->text);
}

static bool read_use(Holdout *holdout, const Node *value, Error *error) {
    if (!value)
        return true;
    for (HoldoutState state = HOLDOUT_EDITED_BEFORE; state <= HOLDOUT_CHANGED; state++)
        if (string_equal(value->text, STATE_NAMES[state])) {
            holdout_wear(holdout, state, 0);
            return true;
        }
    double share = 0;
    if (string_starts(value->text, FRESH_PREFIX) &&
        number_parse_share(value->text + strlen(FRESH_PREFIX), &share))
        holdout_wear(holdout, share == holdout->share ? HOLDOUT_FRESH : HOLDOUT_CHANGED, 0);
    else if (string_starts(value->text, CERTIFIED_PREFIX))
        holdout_wear(holdout, HOLDOUT_CERTIFIED,
                     strtoull(value->text + strlen(CERTIFIED_PREFIX), NULL, 16));
    else if (node_is_word(value, "true"))
        holdout_wear(holdout, HOLDOUT_CERTIFIED, 0);
    else
        return FAIL(error, value->place,
                    HOLDOUT_USED_KEY " cannot be '%.80s'; write true, or leave it as :w wrote it",
                    value->text);
    return true;
}

bool holdout_read_keys(Holdout *holdout, const Node *keys, const Node *keys_in_force,
                       Error *error) {
    double own = 0;
    if (!read_share(node_get(keys_in_force, "holdout"), &holdout->share, error) ||
        !read_share(node_get(keys, "holdout"), &own, error))
        return false;
    if (own > 0 && own != holdout->share)
        holdout_wear(holdout, HOLDOUT_CHANGED, 0);
    const Node *tuned = node_get(keys_in_force, "tuned");
    if (tuned && node_is_word(tuned, "true"))
        holdout_wear(holdout, HOLDOUT_EDITED_BEFORE, 0);
    return read_use(holdout, node_get(keys, HOLDOUT_USED_KEY), error);
}

char *holdout_used_text(const Holdout *holdout) {
    if (holdout->state == HOLDOUT_FRESH && holdout->share > 0)
        return string_format(FRESH_PREFIX "%s", number_exact(holdout->share).text);
    if (holdout->state == HOLDOUT_CERTIFIED)
        return string_format(CERTIFIED_PREFIX "%016" PRIx64, holdout->question);
    return string_copy(STATE_NAMES[holdout->state]);
}
