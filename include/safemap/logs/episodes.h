/* The rows of episodes, collected until all have come and can be put in order. */
#ifndef SAFEMAP_LOGS_EPISODES_H
#define SAFEMAP_LOGS_EPISODES_H

#include "safemap/logs/packed_rows.h"
#include "safemap/table/moment.h"

enum { QUARTER_HOUR = 900 };

/* The rows of one file, or of all whose episodes go on from file to file. Zeroed, it is empty. */
typedef struct {
    Names ids;
    PackedRows rows;
    int first_file;       /* that has a row */
    ARRAY(Moment) untils; /* by row number, if any has that role; a value is NAN where missing */
    long double latest_keys[2]; /* under `every`: read day first, and month first */
    bool kind_known;
    MomentKind kind;
    /* Rows that rule out a reading of day and month, and one on which the two differ. */
    Place not_day_first, not_month_first, ambiguous;
} Episodes;

/* Adds one file's rows. */
typedef struct {
    Episodes *episodes;
    NameColumn ids;
    int previous_episode;
} EpisodeCollector;

void episode_collector_init(EpisodeCollector *collector, Episodes *episodes);
/* The row's episode: 0 without that role, and UNKNOWN if it is missing. */
int episode_collector_id(EpisodeCollector *collector, RowDecoder *decoder, const Record *record);
/* Completes the row from its fields and keeps it. Unless `order_needed`, an order that cannot be
   read only leaves it without a place. */
void episode_collector_add(EpisodeCollector *collector, RowDecoder *decoder,
                           const TestedRow *tested, int episode, EpisodeRow *row,
                           bool order_needed);
/* For a row whose episode is in doubt: cuts the one that it seems to name, and the one before. */
void episode_collector_cut(EpisodeCollector *collector, const RowDecoder *decoder,
                           const Record *record);
void episode_collector_free(EpisodeCollector *collector);

/* Reads a time as the recipe says. */
bool episodes_parse_time(const Recipe *recipe, const char *field, char separator, Moment *moment);
void episodes_free(Episodes *episodes);

static inline bool episode_row_is_hole(const EpisodeRow *row) {
    return row->state == UNKNOWN || row->bad || row->placeless;
}

#endif
