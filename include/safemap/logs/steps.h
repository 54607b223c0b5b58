/* From episodes to steps: a step for each row, or one for each length of time. */
#ifndef SAFEMAP_LOGS_STEPS_H
#define SAFEMAP_LOGS_STEPS_H

#include "safemap/logs/doubts/row_order.h"
#include "safemap/logs/split_episodes.h"

/* What looks at each episode once its steps are counted. Either may be NULL. */
typedef struct {
    SplitEpisodes *splits;
    OrderSurvey *survey;
} Onlookers;

/* Adds the samples to the arrangement's sink. */
bool steps_by_row(Arrangement *arrangement, Onlookers onlookers, Error *error);
bool steps_by_length(Arrangement *arrangement, Onlookers onlookers, Error *error);

/* What the two share. */

/* `last` is the event as which its last row was accounted for. */
void steps_end_episode(const Arrangement *arrangement, const Episode *episode, Event last,
                       Onlookers onlookers);
/* The action that leaves the row at `at`; UNKNOWN if there is none. */
int steps_action(const Arrangement *arrangement, const Episode *episode, size_t at);
/* The terminal state that `at_end` gives the episode, NO_SAMPLE_EPISODE_END if it gives none, or
   NO_SAMPLE_INCOMPLETE if a value that it needs is missing. */
int steps_ending(const Arrangement *arrangement, const Episode *episode);
/* The latest `until` among the rows at the time of that at `at`, and up to it. */
Moment steps_until(const Arrangement *arrangement, const Episode *episode, size_t at);
/* Why a row that is not bad has no state or no place. */
const char *steps_hole_cause(const Arrangement *arrangement, const EpisodeRow *row,
                             char text[static 80]);

#endif
