/* From states to episodes: puts the collected rows in order, one id at a time, and splits them
 * where episodes end. */
#ifndef SAFEMAP_LOGS_ARRANGEMENT_H
#define SAFEMAP_LOGS_ARRANGEMENT_H

#include "safemap/logs/episodes.h"

typedef struct {
    const EpisodeRow *rows; /* their keys have day and month settled */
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
    RowFinder finder;
    int id;                    /* whose rows are unpacked, or UNKNOWN; */
    ARRAY(EpisodeRow) rows;    /* those rows, in order, */
    ARRAY(Episode) episodes;   /* and their episodes */
    int ids_reached;           /* the reset rows of so many ids have been accounted for */
    unsigned char *directions; /* in which each file's keys move; NULL until a tie needs them */
    bool shuffled;             /* known with those */
} Arrangement;

/* With `order_needed`, it fails where day and month cannot be told apart. The rows must be some. It
   must be freed even if this fails. */
bool arrangement_build(Arrangement *arrangement, const Episodes *episodes, const LogSink *sink,
                       bool order_needed, Error *error);
/* The episode after that one, or the first after NULL; NULL after the last. Each is valid until the
   next call. The first walk accounts for the reset rows, which are in no episode. */
const Episode *arrangement_next(Arrangement *arrangement, const Episode *episode);

/* NOLINTBEGIN(bugprone-macro-parentheses): `episode` is declared here */
#define EACH_EPISODE(episode, arrangement)                                                         \
    for (const Episode *episode = NULL; (episode = arrangement_next(arrangement, episode));)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Whether some file runs neither oldest nor newest first. */
bool arrangement_is_shuffled(Arrangement *arrangement);
/* The greatest key of any row, where a step has a length. */
long double arrangement_latest_key(const Arrangement *arrangement);

/* The sink of the row's own file. */
static inline LogSink arrangement_sink(const Arrangement *arrangement, const EpisodeRow *row) {
    return (LogSink){arrangement->sink.data, arrangement->sink.options, row->file};
}

/* Begins the episode in its sink, which must be told when it ends. */
void arrangement_begin_episode(const Arrangement *arrangement, const Episode *episode);
/* The time with day and month settled. */
long double arrangement_time(const Arrangement *arrangement, const Moment *moment);
/* The row's `until`; its value is NAN if there is none. */
Moment arrangement_until(const Arrangement *arrangement, const EpisodeRow *row);
void arrangement_free(Arrangement *arrangement);

#endif
