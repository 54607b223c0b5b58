/* Logs whose rows are states: collects the rows, then pairs each with the next of its episode. */
#ifndef SAFEMAP_LOGS_EPISODES_H
#define SAFEMAP_LOGS_EPISODES_H

#include "safemap/logs/row_decoder.h"
#include "safemap/table/moment.h"

typedef struct {
    long double key; /* its step, or its order */
    int64_t count;
    long line;
    int episode, state, action;
    int month_first_shift;
    bool bad;
    bool placeless; /* it has no key, and borrows that of the row before it */
    bool marker;    /* no row of its own: it only keeps its neighbours apart */
} EpisodeRow;

typedef struct {
    Names ids;
    NameColumn id_column;
    ARRAY(EpisodeRow) rows;
    ARRAY(size_t) latest_row; /* of each episode, in file order */
    int previous_episode;
    bool kind_known;
    MomentKind kind;
    long not_day_first, not_month_first; /* a line that rules the reading out, or 0 */
    long ambiguous_line;
} Episodes;

/* Where the episodes of earlier files began and ended, to notice one that goes on in another. */
typedef struct {
    long double first, last;
    int file, last_state;
    long last_line;
} EpisodeExtent;

typedef struct {
    Names ids;
    ARRAY(EpisodeExtent) extents;
} EpisodeRegister;

void episodes_init(Episodes *episodes);
/* `sound` is what row_decoder_begin said of the record. */
void episodes_take(Episodes *episodes, RowDecoder *decoder, const LogSink *sink,
                   const Record *record, bool sound);
/* The day-and-month reading of a file's dates, or DATE_ORDER_DEFAULT if they do not tell. */
DateOrder episodes_date_order(const Episodes *episodes, const LogSpec *spec);
/* Adds the samples to the sink. The rows stay, so that more can be added and all paired again. */
bool episodes_pair(const Episodes *episodes, const LogSink *sink, EpisodeRegister *seen,
                   Error *error);
void episodes_free(Episodes *episodes);
void episode_register_free(EpisodeRegister *seen);

/* Adds the samples of one row of the wide shape. */
void episodes_take_wide(RowDecoder *decoder, const LogSink *sink, const Record *record);

#endif
