/* Finds the columns of a log's roles. Each shape asks for those that it reads. */
#ifndef SAFEMAP_LOGS_ROLE_SEARCH_H
#define SAFEMAP_LOGS_ROLE_SEARCH_H

#include "safemap/logs/log_format.h"

typedef struct {
    LogFormat *format;
    const Layout *layout;
    const Recipe *recipe;
    Place place;           /* of the header */
    Ints parts[LOG_ROLES]; /* the columns that each role joins, before they are cut into bins */
    Error *error;
} RoleSearch;

/* Leaves the role without a column if none is chosen or recognised. */
bool role_search_find(RoleSearch *search, Role role);
/* For a role that no sample depends on: only a wrong choice fails, not an ambiguity. */
bool role_search_try(RoleSearch *search, Role role);
/* The state and, unless the shape has none, the next state. */
bool role_search_states(RoleSearch *search, bool with_next);
/* The step or else the order. With `order_needed`, an unclear order fails. */
bool role_search_timing(RoleSearch *search, bool order_needed);
/* Cuts the parts into bins and joins them. Fails on bins that cut nothing. */
bool role_search_finish(RoleSearch *search);
/* Replaces the column by its bins. Fails if it holds text. */
bool role_search_cut(RoleSearch *search, int *column, const Bins *bins);
/* Fail, and say what the file seems to be or which column might do. */
bool role_search_lacks(RoleSearch *search, Role role);
bool role_search_refuse_probabilities(RoleSearch *search);
/* Fails, unless the setting is of a plain recipe and harmless, which only gets a warning. */
bool role_search_misfit(RoleSearch *search, Setting setting, bool harmless, const char *format, ...)
    PRINTF_LIKE(4, 5);

static inline bool role_is_chosen(const Recipe *recipe, Role role) {
    return recipe->columns.header[role] && !recipe->columns.inherited[role] &&
           !role_is_off(&recipe->columns, role);
}

#endif
