/* Sets of names and of steps, as the model file writes them. */
#ifndef SAFEMAP_MODEL_SETS_H
#define SAFEMAP_MODEL_SETS_H

#include "safemap/base/names.h"
#include "safemap/model/schedule.h"
#include "safemap/model/table_names.h"
#include "safemap/settings/document.h"

typedef enum { GROUP_ALL, GROUP_LIVING, GROUP_UNSAFE, GROUP_GOAL, BUILTIN_GROUPS } BuiltinGroup;

extern const char *const BUILTIN_GROUP_NAMES[];

/* The names that a set may use: the states, or the actions. */
typedef struct {
    Names *names;
    const char *noun; /* "state" or "action" */
    int limit;
    bool open;                           /* an unknown name is added, not refused */
    const Node *groups;                  /* may be NULL */
    const Ints *builtin[BUILTIN_GROUPS]; /* NULL where it cannot be used */
    Doubles *ranges; /* unless NULL, takes the two ends of each range of bare numbers */
    NameMatcher matcher;
    Names group_names; /* in the order of `groups`, once one has been looked for */
    Ints stamps;
    int stamp;
    int64_t work;
} Scope;

Scope scope_of_states(Names *names, const Node *groups, bool open);
Scope scope_of_actions(Names *names, const Node *groups, bool open);
/* A canonical name's id. */
bool scope_find(Scope *scope, const char *name, Place place, int *id, Error *error);
/* Adds a canonical name to a table's, within the scope's limits. The scope's names are not used. */
bool scope_add_to_table(const Scope *scope, TableNames *table, const char *name, Place place,
                        int *id, Error *error);
/* Replaces `ids` by the set's members, in order and without repeats. */
bool scope_read_set(Scope *scope, const Node *set, Ints *ids, Error *error);
void scope_free(Scope *scope);

/* Whether the text, written bare, would mean something other than a name. */
bool name_needs_tag(const char *name);
/* A string that ends in .csv, .tsv or .gz. */
bool node_is_file(const Node *node);

typedef ARRAY(Span) Spans;

/* A step, a range or `last`. */
bool span_parse(const char *text, Span *span, Place place, Error *error);
/* Replaces `spans` by those of a rule's `time`; NULL covers all steps. */
bool spans_read(const Node *time, Spans *spans, Error *error);

#endif
