/* From states to episodes: puts the collected rows in order, and splits them where episodes end. */
#ifndef SAFEMAP_LOGS_ARRANGEMENT_H
#define SAFEMAP_LOGS_ARRANGEMENT_H

#include "safemap/logs/episodes.h"

typedef struct {
    long double key; /* with day and month settled */
    const EpisodeRow *row;
} Placed;

typedef struct {
    const Placed *rows;
    size_t count;
    int id, ordinal; /* the second counts those of one id */
} Episode;

typedef struct {
    const Episodes *source;
    LogSink sink; /* of the first file, whose recipe and roles stand for all */
    const Recipe *recipe;
    const LogFormat *format;
    bool timed, ordered; /* the rows have steps, or else an order */
    bool month_first;
    bool shuffled; /* some file runs neither oldest nor newest first */
    Placed *placed;
    ARRAY(Episode) episodes; /* those of one id are together, in order */
} Arrangement;

/* Accounts for the reset rows, which are in no episode. With `order_needed`, it fails where day
   and month cannot be told apart. The rows must be some. It must be freed even if this fails. */
bool arrangement_build(Arrangement *arrangement, const Episodes *episodes, const LogSink *sink,
                       bool order_needed, Error *error);
/* The sink of the row's own file. */
LogSink arrangement_sink(const Arrangement *arrangement, const EpisodeRow *row);
/* Begins the episode in its sink, which must be told when it ends. */
void arrangement_begin_episode(const Arrangement *arrangement, const Episode *episode);
/* The time with day and month settled. */
long double arrangement_time(const Arrangement *arrangement, const Moment *moment);
/* The row's `until`; its value is NAN if there is none. */
Moment arrangement_until(const Arrangement *arrangement, const EpisodeRow *row);
void arrangement_free(Arrangement *arrangement);

#endif
