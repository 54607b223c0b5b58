/* The doubts and warnings that the counts and the model show. settings/concerns.def lists them. */
#ifndef SAFEMAP_LOGS_DOUBTS_DOUBTS_H
#define SAFEMAP_LOGS_DOUBTS_DOUBTS_H

#include "safemap/logs/accounts.h"
#include "safemap/logs/log_data.h"

/* All that a finder may look at. */
typedef struct {
    const ModelFile *file;
    const Model *model;
    const LogData *logs;
    Translation ids;
    Accounts accounts; /* of all steps */
    Signs *signs;
    Notes *notes; /* for what is worth knowing, but no warning */
} Reading;

/* Fills the signs: those that were raised while reading and still stand, then the finders'. */
void doubts_find(const Reading *reading);

void find_unclear_order(const Reading *reading);
void find_near_unsafe(const Reading *reading);
void find_copied_log(const Reading *reading);
void find_unsafe_start(const Reading *reading);
void find_after_terminal(const Reading *reading);
void find_unseen_unsafe(const Reading *reading);
void find_never_left(const Reading *reading);
void find_continuous_states(const Reading *reading);
void find_cut_short(const Reading *reading);
void find_restarted(const Reading *reading);
void find_never_true(const Reading *reading);

/* These take one of the logs' states. */
static inline bool reading_is_living(const Reading *reading, int state) {
    return model_is_living(reading->model, reading->ids.states[state]);
}

static inline bool reading_is_unsafe(const Reading *reading, int state) {
    return model_is_unsafe(reading->model, reading->ids.states[state]);
}

#endif
