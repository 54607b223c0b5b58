#include "safemap/logs/accounts.h"

#include "safemap/base/number.h"

const char *const ROW_KIND_KEYS[ROW_KINDS] = {
    "used", "leave_terminal", "past_horizon", "before_gap", "incomplete",
    "bad",  "padding",        "filtered",     "duplicate",  "reset"};
const char *const ROW_KIND_LABELS[ROW_KINDS] = {"used",
                                                "unused (leave a terminal state)",
                                                "unused (past the horizon)",
                                                "before a gap",
                                                "incomplete",
                                                "bad",
                                                "padding",
                                                "filtered",
                                                "duplicates",
                                                "resets"};

static bool leaves_terminal(Event event, const Model *model, Translation ids) {
    return event.state != UNKNOWN && !model_is_living(model, translate(ids.states, event.state));
}

bool event_is_dropped(Event event, Amount amount, const Model *model, Translation ids) {
    return event.next < 0 && event.next != NO_SAMPLE_EPISODE_END && amount.samples &&
           !leaves_terminal(event, model, ids);
}

static RowKind kind_of(Event event, bool terminal) {
    switch (event.next) {
    case NO_SAMPLE_BAD:
        return ROWS_BAD;
    case NO_SAMPLE_FILTERED:
        return ROWS_FILTERED;
    case NO_SAMPLE_REPEAT:
        return ROWS_REPEATED;
    case NO_SAMPLE_RESET:
        return ROWS_RESET;
    case NO_SAMPLE_EPISODE_END:
        return ROWS_USED;
    case NO_SAMPLE_TRAILING:
        return terminal ? ROWS_PADDING : ROWS_INCOMPLETE;
    case NO_SAMPLE_INCOMPLETE:
        return terminal ? ROWS_TERMINAL : ROWS_INCOMPLETE;
    case NO_SAMPLE_CUT_OFF:
        return terminal ? ROWS_TERMINAL : ROWS_BEFORE_GAP;
    default:
        return terminal ? ROWS_TERMINAL : ROWS_USED;
    }
}

void ledger_build(Ledger *ledger, const Tally *tally, const Model *model, Translation ids) {
    for (size_t i = 0; i < tally->amounts.count; i++) {
        Event event = tally_event(tally, i);
        Amount amount = tally->amounts.items[i];
        bool terminal = leaves_terminal(event, model, ids);
        /* An episode's last row belongs to the step that arrives in it. */
        int step =
            event.next == NO_SAMPLE_EPISODE_END && event.step > 0 ? event.step - 1 : event.step;
        while ((int)ledger->count <= step + 1)
            ARRAY_PUSH(*ledger, (Accounts){0});
        Accounts *accounts = &ledger->items[step + 1];
        accounts->rows[kind_of(event, terminal)] += amount.rows;
        if (event_is_dropped(event, amount, model, ids))
            accounts->dropped += MAX(amount.rows, 1);
        if (event.next >= 0 && !terminal) {
            accounts->samples += (double)amount.samples;
            accounts->failures += model_is_unsafe(model, translate(ids.states, event.next))
                                      ? (double)amount.samples
                                      : 0;
        }
    }
}

Accounts ledger_total(const Ledger *ledger, int horizon) {
    Accounts total = {0};
    for (int step = -1; step + 1 < (int)ledger->count; step++) {
        const Accounts *accounts = &ledger->items[step + 1];
        for (RowKind kind = 0; kind < ROW_KINDS; kind++)
            total.rows[kind == ROWS_USED && step >= horizon ? ROWS_PAST_HORIZON : kind] +=
                accounts->rows[kind];
        if (step < horizon) {
            total.samples += accounts->samples;
            total.failures += accounts->failures;
            total.dropped += accounts->dropped;
        }
    }
    return total;
}

int64_t accounts_rows(const Accounts *accounts) {
    int64_t rows = 0;
    for (RowKind kind = 0; kind < ROW_KINDS; kind++)
        rows += accounts->rows[kind];
    return rows;
}

void accounts_describe(const Accounts *accounts, Text *description) {
    double rows = (double)accounts_rows(accounts);
    text_addf(description, "%s row%s", number_grouped(rows).text, plural(rows));
    for (RowKind kind = 0; kind < ROW_KINDS; kind++)
        if (accounts->rows[kind] || kind == ROWS_USED)
            text_addf(description, "%s%s %s", kind ? ", " : ": ",
                      number_grouped((double)accounts->rows[kind]).text, ROW_KIND_LABELS[kind]);
}
