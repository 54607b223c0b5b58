/* A list of texts such as "x=1, broken=true". Those that give plain values to the usual variables,
   the columns, are kept as tuples such as "1,true", which take a third of the room. */
#ifndef SAFEMAP_VARIABLES_VALUATIONS_H
#define SAFEMAP_VARIABLES_VALUATIONS_H

#include "safemap/table/items.h"

typedef struct Valuations Valuations;

Valuations *valuations_new(void);
/* Shares a list that is complete. Each holder frees it. */
Valuations *valuations_hold(Valuations *valuations);
/* These three take NULL for an empty list. */
void valuations_free(Valuations *valuations);
size_t valuations_count(const Valuations *valuations);
/* Of all the texts together. */
size_t valuations_length(const Valuations *valuations);

/* Once, for an empty list. Without it, the columns are the variables of the first text. */
void valuations_set_columns(Valuations *valuations, const Strings *names);
const Strings *valuations_columns(const Valuations *valuations);
/* Adds nothing, and is false, unless it holds a plain value for each column: one of ASCII letters,
   digits, _ and -. */
bool valuations_add_tuple(Valuations *valuations, Slice tuple);
void valuations_add_text(Valuations *valuations, const char *text);

/* NULL if that one is not kept as a tuple. */
const char *valuations_tuple(const Valuations *valuations, size_t at);
bool valuations_is_empty(const Valuations *valuations, size_t at);
/* A tuple's text is written in `room`, which no other needs. */
const char *valuations_text(const Valuations *valuations, size_t at, Text *room);

#endif
