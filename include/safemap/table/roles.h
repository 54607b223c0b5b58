/* What the columns of a table mean. */
#ifndef SAFEMAP_TABLE_ROLES_H
#define SAFEMAP_TABLE_ROLES_H

#include "safemap/base/error.h"

typedef enum {
    ROLE_STATE,
    ROLE_NEXT_STATE,
    ROLE_ACTION,
    ROLE_TIME,
    ROLE_ORDER,
    ROLE_EPISODE,
    ROLE_COUNT,
    ROLE_UNTIL,
    ROLE_PROBABILITY, /* this one and those below belong to a model's tables, not to logs */
    ROLE_LOWER,
    ROLE_UPPER,
    ROLES,
    LOG_ROLES = ROLE_PROBABILITY,
} Role;

enum { NO_COLUMN = -1 };

extern const char *const ROLE_NAMES[ROLES + 1];

/* Parts the headers of a list that was written as one. */
#define HEADER_LIST_MARK "\x1f"

/* The user's choices: a header or a list of them for a role, "none" to switch it off, or NULL. */
typedef struct {
    char *header[ROLES];
    bool inherited[ROLES]; /* applies only if the table has that header */
} RoleChoices;

bool role_choices_set(RoleChoices *choices, const char *role, const char *header, Place place,
                      Error *error);
/* Copies the choices that `from` makes over those in `choices`. "none" names no header, and
   so is not inherited. */
void role_choices_overlay(RoleChoices *choices, const RoleChoices *from, bool inherited);
/* Adds the headers of a choice that is not itself a header: a list, or names between commas. */
void role_choice_parts(const char *choice, Strings *parts);
bool role_is_off(const RoleChoices *choices, Role role);
void role_choices_free(RoleChoices *choices);

/* Ignoring case, spaces, '_', '-' and '.'. */
bool headers_match(const char *a, const char *b);
/* The column with that header, spelt exactly or else alike; NO_COLUMN if none or several are. */
int headers_find(const Strings *headers, const char *header);
/* For obs[2], sets the index and returns the length of obs; 0 for any other name. */
size_t header_item(const char *header, int *index);
/* Headed by nothing, or by what pandas and R call a nameless column. */
bool header_is_index(const char *header);
/* The roles that the headers could fill, one bit each. */
unsigned roles_recognised(const Strings *headers, const RoleChoices *choices);
/* Finds one role's column, or NO_COLUMN. Fails on a missing choice or an ambiguity. */
bool role_find(const Strings *headers, const RoleChoices *choices, Role role, int *column,
               Place place, Error *error);
/* "a, b, c", shortened if there are many. */
char *headers_list(const Strings *headers);

#endif
