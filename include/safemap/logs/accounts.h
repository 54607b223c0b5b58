/* What became of every row of the logs. */
#ifndef SAFEMAP_LOGS_ACCOUNTS_H
#define SAFEMAP_LOGS_ACCOUNTS_H

#include "safemap/logs/counts.h"

typedef enum {
    ROWS_USED, /* gave samples, or is the arrival that ends an episode */
    ROWS_TERMINAL,
    ROWS_PAST_HORIZON,
    ROWS_BEFORE_GAP,
    ROWS_INCOMPLETE,
    ROWS_BAD,
    ROWS_PADDING,
    ROWS_FILTERED,
    ROWS_REPEATED,
    ROWS_RESET,
    ROW_KINDS,
} RowKind;

/* For scripts, and for people. */
extern const char *const ROW_KIND_KEYS[ROW_KINDS], *const ROW_KIND_LABELS[ROW_KINDS];

typedef struct {
    int64_t rows[ROW_KINDS];
    double samples;
    double failures; /* samples that enter an unsafe state */
    int64_t dropped; /* rows at which a step out of a living state may have been lost */
} Accounts;

/* The accounts of each step: first those of no known step, then step 0, and so on. */
typedef ARRAY(Accounts) Ledger;

void ledger_build(Ledger *ledger, const Tally *tally, const Model *model, Translation ids);
/* The total when steps from `horizon` on are not used. */
Accounts ledger_total(const Ledger *ledger, int horizon);
int64_t accounts_rows(const Accounts *accounts);
/* "2,846 rows: 2,840 used, 6 incomplete". */
void accounts_describe(const Accounts *accounts, Text *description);
/* Whether the event is a step that may have left a living state and was lost. */
bool event_is_dropped(Event event, Amount amount, const Model *model, Translation ids);

#endif
