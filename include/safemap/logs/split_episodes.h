/* Notices episodes that go on in another file, where files are read one by one. */
#ifndef SAFEMAP_LOGS_SPLIT_EPISODES_H
#define SAFEMAP_LOGS_SPLIT_EPISODES_H

#include "safemap/logs/arrangement.h"

/* The rows that one id has in one file. */
typedef struct {
    long double first, last;
    int id, file;
    long last_line;
    Event last_event; /* as which the last row was accounted for */
    bool ended;       /* by `ends_when` */
    Copies copies;    /* of the last episode, by a hold-out */
} EpisodeExtent;

/* A zeroed register is empty. */
typedef struct {
    Names ids;
    ARRAY(EpisodeExtent) extents;
} SplitEpisodes;

void split_episodes_note(SplitEpisodes *splits, const Arrangement *arrangement,
                         const Episode *episode, Event last_event);
/* Accounts for each step between two files as lost. Changes only the order of the extents. */
void split_episodes_settle(SplitEpisodes *splits, LogData *data, const LogOptions *options);
void split_episodes_copy(SplitEpisodes *copy, const SplitEpisodes *splits);
void split_episodes_free(SplitEpisodes *splits);

#endif
