/* The rows of episodes, collected until all have come and can be put in order. */
#ifndef SAFEMAP_LOGS_EPISODES_H
#define SAFEMAP_LOGS_EPISODES_H

#include "safemap/logs/row_decoder.h"
#include "safemap/table/moment.h"

enum { QUARTER_HOUR = 900 };

typedef struct {
    long double key; /* its step, or its order */
    int64_t count;
    long line;
    int file, episode;
    int state, action, next; /* only a transition has the last */
    int month_first_shift;
    uint32_t hash;             /* of all its fields, where an order may tie */
    signed char zone_quarters; /* of an hour, that its clock is ahead of the key */
    Lack lack;
    bool bad : 1;
    bool placeless : 1; /* it has no key, and borrows that of the row before it */
    bool marker : 1;    /* no row of its own: it only keeps its neighbours apart */
    bool ends : 1;      /* `ends_when` holds */
    bool end_unsafe : 1, end_goal : 1, end_unknown : 1; /* what `at_end` says of it */
} EpisodeRow;

/* The rows of one file, or of all whose episodes go on from file to file. Zeroed, it is empty. */
typedef struct {
    Names ids;
    ARRAY(EpisodeRow) rows;
    ARRAY(Moment) untils;     /* for each row, if any has that role; a value is NAN where missing */
    ARRAY(size_t) latest_row; /* of each episode, in file order */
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
                           const TestedRow *tested, EpisodeRow row, bool order_needed);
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
