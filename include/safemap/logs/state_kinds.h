/* Whether the logs' states are living, unsafe or goals, before there is a model to ask. */
#ifndef SAFEMAP_LOGS_STATE_KINDS_H
#define SAFEMAP_LOGS_STATE_KINDS_H

#include "safemap/model/model_file.h"

/* Set `states` and `vocabulary`, and zero the rest. */
typedef struct {
    const Names *states;
    const Vocabulary *vocabulary;
    NameMatcher matcher;
    Ints kinds; /* of the states asked for so far */
} StateKinds;

/* By the model's sets alone. The name is canonical. */
StateKind state_kinds_as_listed(StateKinds *kinds, const char *name);
/* Also by the states that conditions lead to. An unknown state counts as living. */
StateKind state_kinds_of(StateKinds *kinds, int state);
void state_kinds_free(StateKinds *kinds);

static inline bool state_is_terminal(StateKinds *kinds, int state) {
    return state_kinds_of(kinds, state) != STATE_LIVING;
}

#endif
