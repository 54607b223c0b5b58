/* What a log's header and first rows say about its shape and roles. */
#ifndef SAFEMAP_LOGS_LOG_FORMAT_H
#define SAFEMAP_LOGS_LOG_FORMAT_H

#include "safemap/model/log_spec.h"
#include "safemap/table/layout.h"

typedef struct {
    Shape shape;
    int columns[LOG_ROLES]; /* NO_COLUMN where a role is not read */
    Ints step_columns;      /* of the wide shape */
    bool time_became_order;
} LogFormat;

/* If it fails, the roles that could be found are still filled in. */
bool log_format_find(LogFormat *format, const Layout *layout, const LogSpec *spec, const char *file,
                     Error *error);
/* "episodes; state=state, order=years, episode=PTNUM". */
void log_format_describe(const LogFormat *format, const Layout *layout, Text *description);
/* Adds the headers of the columns that are not read, other than index columns. */
void log_format_ignored(const LogFormat *format, const Layout *layout, Strings *headers);
void log_format_free(LogFormat *format);

static inline bool log_format_has(const LogFormat *format, Role role) {
    return format->columns[role] != NO_COLUMN;
}

/* Fills the roles that no header names with columns whose values look the part. These are
   proposals for a person to confirm: no result rests on them. */
void log_format_propose(int columns[LOG_ROLES], const Layout *layout);

#endif
