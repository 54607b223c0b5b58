/* One episode from start to end, gathered from wherever its rows lie. */
#include "rows_state.h"
#include "safemap/table/fields.h"
#include "safemap/table/moment.h"
#include "safemap/tui/shared/overlay.h"

enum { MOST_ROWS = 2000 };

typedef struct {
    Moment moment;
    long line;
    char *text, *state, *next;
} Stop;

static int order_stops(const void *a, const void *b) {
    const Stop *left = a, *right = b;
    return left->moment.value != right->moment.value
               ? COMPARE(left->moment.value, right->moment.value)
               : COMPARE(left->line, right->line);
}

static char *describe_stop(const Browser *browser, const StoredRecord *row, const char *when) {
    const Ints *steps = &browser->format.step_columns;
    Text text = {0};
    text_addf(&text, "  line %-7ld %-20.20s ", row->line, when);
    for (size_t i = 0; i < steps->count && *stored_record_field(row, steps->items[i]); i++)
        text_addf(&text, "%s%s", i ? " → " : "", stored_record_field(row, steps->items[i]));
    text_add(&text, browser_role(browser, row, ROLE_STATE));
    if (*browser_role(browser, row, ROLE_ACTION))
        text_addf(&text, "  (%s)", browser_role(browser, row, ROLE_ACTION));
    if (log_format_has(&browser->format, ROLE_NEXT_STATE))
        text_addf(&text, " → %s", browser_role(browser, row, ROLE_NEXT_STATE));
    return text_release(&text);
}

static void fill(App *app, Strings *lines) {
    Browser *browser = rows_of(app)->episode;
    const LogFormat *format = &browser->format;
    ARRAY(Stop) stops = {0};
    bool whole = browser_reach(browser, MOST_ROWS, clock_now() + 0.002),
         month_first = rows_file(app) && rows_file(app)->month_first;
    app->unfinished = app->unfinished || !whole;
    for (int64_t at = 0; at < MIN(browser->row_count, MOST_ROWS); at++) {
        const StoredRecord *row = browser_row(browser, at);
        if (!row)
            break;
        if (browser_is_filtered(browser, row))
            continue;
        const char *when = stored_record_field(row, format->columns[log_format_key(format)]);
        Stop stop = {.line = row->line,
                     .text = describe_stop(browser, row, when),
                     .state = string_copy(browser_role(browser, row, ROLE_STATE)),
                     .next = string_copy(browser_role(browser, row, ROLE_NEXT_STATE))};
        if (!moment_parse(when, browser->layout.separator, &stop.moment))
            stop.moment = stops.count ? ARRAY_LAST(stops).moment : (Moment){.value = -HUGE_VALL};
        else if (month_first)
            stop.moment.value += (long double)stop.moment.month_first_shift * SECONDS_A_DAY;
        ARRAY_PUSH(stops, stop);
    }
    ARRAY_SORT(stops, order_stops);
    const char *extent = browser->ended ? "" : ", the first in the file";
    strings_addf(lines, "Episode %s: %zu row%s%s", browser->filter.value[ROLE_EPISODE], stops.count,
                 plural((double)stops.count), whole ? extent : " so far…");
    Text path = {0};
    ARRAY_EACH (stop, stops)
        text_add_item(&path, " → ", stop->state);
    if (stops.count && *ARRAY_LAST(stops).next)
        text_add_item(&path, " → ", ARRAY_LAST(stops).next);
    if (path.count)
        strings_addf(lines, "  %s", path.items);
    ARRAY_EACH (stop, stops) {
        ARRAY_PUSH(*lines, stop->text);
        free(stop->state);
        free(stop->next);
    }
    ARRAY_FREE(path);
    ARRAY_FREE(stops);
}

static const char *why_no_episode(Shape shape) {
    if (shape == SHAPE_WIDE || shape == SHAPE_PATHS)
        return "Each row of this log is a whole episode. The arrow keys show its other columns.";
    return shape == SHAPE_MATRIX
               ? "A matrix has no episodes."
               : "This log has no episode column. Name one with :set column episode=HEADER.";
}

void episode_open(App *app, int which) {
    Browser *browser = rows_of(app)->browser;
    const StoredRecord *row = browser ? browser_row(browser, rows_of(app)->row) : NULL;
    (void)which;
    if (!row || !log_format_has(&browser->format, ROLE_EPISODE)) {
        app_say(app, LOOK_WARNING, "%s",
                row ? why_no_episode(browser->format.shape) : "No row is selected.");
        return;
    }
    RowFilter filter = {0};
    filter.value[ROLE_EPISODE] =
        field_name(stored_record_field(row, browser->format.columns[ROLE_EPISODE]),
                   browser->layout.separator, NULL);
    browser_close(rows_of(app)->episode);
    rows_of(app)->episode = rows_browse(app, &filter);
    row_filter_free(&filter);
    overlay_open(app, "Episode", fill, NULL);
}
