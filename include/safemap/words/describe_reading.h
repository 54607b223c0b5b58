/* How the logs were read, in words. */
#ifndef SAFEMAP_WORDS_DESCRIBE_READING_H
#define SAFEMAP_WORDS_DESCRIBE_READING_H

#include "safemap/system/system.h"

/* "transitions; state=s, ... (UTF-8, comma-separated, ...)". */
char *describe_log(const LogFile *file);
/* What a step is: "30 days", or "one row, which spans 1 day to 3 days (median 1 day)". The brief
   form has only the median. `settings` are resolved. */
char *describe_step(const System *system, const Settings *settings, bool brief);
/* The headers of the columns that make up a state, if the first log joins or bins them. */
void describe_state_columns(const System *system, Strings *headers);
/* "temp <60, vibration 3~5" for the state <60/3~5; NULL if it is not made so. */
char *describe_state_parts(const System *system, const char *state);
/* One such line as describe_concerns adds. */
char *describe_concern(const Settings *settings, Concern concern, const char *cause, bool keys);
/* Adds a line for each sign of each of the concerns, with what accepts it: a flag or a command. */
void describe_concerns(const System *system, const Settings *settings, ConcernSet concerns,
                       bool keys, Strings *lines);
/* Why counts of parts of these logs would not add up to those of the whole; NULL if they would. */
const char *describe_why_parts_differ(const System *system);

#endif
