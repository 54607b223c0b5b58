/* What a model's files say of its hold-out: the keys `holdout`, `holdout_used` and `tuned`. */
#ifndef SAFEMAP_MODEL_HOLDOUT_KEYS_H
#define SAFEMAP_MODEL_HOLDOUT_KEYS_H

#include "safemap/settings/document.h"

#include <stdint.h>

#define HOLDOUT_USED_KEY "holdout_used"
/* As the value of `tuned`: the policy was chosen while the hold-out was hidden. */
#define TUNED_ON_VISIBLE "visible"

/* What has become of the hidden episodes. Nothing makes them fresh again. */
typedef enum {
    HOLDOUT_FRESH,
    HOLDOUT_CERTIFIED,     /* they have answered one question */
    HOLDOUT_EDITED_BEFORE, /* a policy was tuned while they were in view */
    HOLDOUT_CHANGED,       /* another share was hidden at some time */
} HoldoutState;

typedef struct {
    double share; /* of the episodes that are hidden; 0 for none */
    HoldoutState state;
    uint64_t question; /* identifies the one that was certified */
} Holdout;

/* Takes the keys of one file; call it for the flags first, and then from child to parent. */
bool holdout_read_keys(Holdout *holdout, const Node *keys, const Node *keys_in_force, Error *error);
/* Moves on to that state, unless the hold-out is as far gone already. Two different certified
   questions leave neither covered. */
void holdout_wear(Holdout *holdout, HoldoutState state, uint64_t question);
/* The value of `holdout_used`; NULL if there has been no hold-out, and no tuning. */
char *holdout_used_text(const Holdout *holdout);

#endif
