/* What a log's recipe, header and first rows say about its shape and roles. */
#ifndef SAFEMAP_LOGS_LOG_FORMAT_H
#define SAFEMAP_LOGS_LOG_FORMAT_H

#include "safemap/logs/columns.h"
#include "safemap/model/log_spec.h"

typedef struct {
    Shape shape;
    Columns table;
    int columns[LOG_ROLES]; /* in `table`; NO_COLUMN where a role is not read */
    Ints step_columns;      /* of the wide shape, in the order of the steps */
    Ints tested;            /* the columns that conditions read */
    char path_separator[8]; /* empty where paths are lists */
    bool time_became_order;
    bool holds_counts; /* as `count` writes them */
    Strings unused;    /* why settings that were given do not apply */
} LogFormat;

/* If it fails, the roles that could be found are still filled in. It must be freed either way. */
bool log_format_find(LogFormat *format, const Layout *layout, const Recipe *recipe,
                     const char *file, Error *error);
/* "episodes; state=state, order=years, episode=PTNUM". */
void log_format_describe(const LogFormat *format, Text *description);
/* Adds the file's columns that no role or condition reads, other than index columns. */
void log_format_unread(const LogFormat *format, Ints *columns);
/* Whether the log says which rows belong to one episode. */
bool log_format_has_episodes(const LogFormat *format, const Recipe *recipe);
void log_format_copy(LogFormat *copy, const LogFormat *format);
void log_format_free(LogFormat *format);

static inline bool log_format_has(const LogFormat *format, Role role) {
    return format->columns[role] != NO_COLUMN;
}

/* The role must have a column. */
static inline const char *log_format_header(const LogFormat *format, Role role) {
    return format->table.headers.items[format->columns[role]];
}

/* The role of the state that a row arrives in, which a condition may replace. */
static inline Role log_format_arrival(const LogFormat *format) {
    return log_format_has(format, ROLE_NEXT_STATE) ? ROLE_NEXT_STATE : ROLE_STATE;
}

/* The role that puts an episode's rows in order, though it may have no column. */
static inline Role log_format_key(const LogFormat *format) {
    return log_format_has(format, ROLE_TIME) ? ROLE_TIME : ROLE_ORDER;
}

#endif
