/* Writes counts as a log. */
#ifndef SAFEMAP_SYSTEM_COUNT_WRITER_H
#define SAFEMAP_SYSTEM_COUNT_WRITER_H

#include "safemap/system/system.h"

#include <stdio.h>

/* One row for each distinct used sample, and a row with count 0 for each state or action in none.
   A logged start adds rows for the first states. With `keep_lost`, dropped steps stay, as rows
   without a successor, and other doubts get a row each. */
bool counts_write(FILE *out, const System *system, const Settings *settings, bool keep_lost,
                  Error *error);

/* A tally in the model's ids, with its header, in order of time, state and action. */
void tally_write(FILE *out, const Tally *tally, const Model *model, bool with_time,
                 bool with_action);
void count_header_write(FILE *out, bool with_time, bool with_action, bool with_count);
/* Writes the fields that the header has, less the count and the line's end. Unknowns are empty. */
void event_write(FILE *out, const Model *model, Event event, bool with_time, bool with_action);

#endif
