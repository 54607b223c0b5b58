#include "safemap/logs/steps.h"

#include <math.h>

void steps_end_episode(const Arrangement *arrangement, const Episode *episode, Event last,
                       Onlookers onlookers) {
    log_sink_end_episode(&arrangement->sink);
    if (onlookers.splits)
        split_episodes_note(onlookers.splits, arrangement, episode, last);
    if (onlookers.survey)
        order_survey_add(onlookers.survey, episode);
}

int steps_action(const Arrangement *arrangement, const Episode *episode, size_t at) {
    at += arrangement->recipe->action_on_arrival;
    return at < episode->count ? episode->rows[at].action : UNKNOWN;
}

/* The first of the rows that share their time with that at `at`. */
static size_t first_tied(const Arrangement *arrangement, const Episode *episode, size_t at) {
    while (arrangement->ordered && at && episode->rows[at - 1].key == episode->rows[at].key)
        at--;
    return at;
}

int steps_ending(const Arrangement *arrangement, const Episode *episode) {
    bool unsafe = false, goal = false, unknown = false;
    for (size_t at = first_tied(arrangement, episode, episode->count - 1); at < episode->count;
         at++) {
        unsafe = unsafe || episode->rows[at].end_unsafe;
        goal = goal || episode->rows[at].end_goal;
        unknown = unknown || episode->rows[at].end_unknown;
    }
    if (unsafe)
        return log_sink_terminal(&arrangement->sink, STATE_UNSAFE);
    if (unknown)
        return NO_SAMPLE_INCOMPLETE;
    return goal ? log_sink_terminal(&arrangement->sink, STATE_GOAL) : NO_SAMPLE_EPISODE_END;
}

Moment steps_until(const Arrangement *arrangement, const Episode *episode, size_t at) {
    Moment latest = {.value = NAN};
    for (size_t i = arrangement->source->untils.count ? first_tied(arrangement, episode, at)
                                                      : at + 1;
         i <= at; i++) {
        Moment until = arrangement_until(arrangement, &episode->rows[i]);
        if (isnan(latest.value) || until.value > latest.value)
            latest = until;
    }
    return latest;
}

const char *steps_hole_cause(const Arrangement *arrangement, const EpisodeRow *row,
                             char text[static 80]) {
    if (row->lack >= LACKS_TEST)
        return lack_describe(row->lack, text);
    if (row->state == UNKNOWN)
        return "the state is missing";
    return arrangement->timed ? "the step is missing" : "the order is missing";
}
