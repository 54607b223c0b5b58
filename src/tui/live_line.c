#include "safemap/tui/live_line.h"

#include "safemap/base/unicode.h"

static Digits age_text(time_t since) {
    static const struct {
        double seconds;
        const char *unit;
    } UNITS[] = {{SECONDS_A_DAY, "days"}, {3600, "h"}, {60, "min"}, {1, "s"}};
    double age = fmax(0, difftime(time(NULL), since));
    size_t at = 0;
    while (at + 1 < COUNT_OF(UNITS) && age < 2 * UNITS[at].seconds)
        at++;
    Digits digits;
    snprintf(digits.text, sizeof digits.text, "%.0f %s", floor(age / UNITS[at].seconds),
             UNITS[at].unit);
    return digits;
}

/* A mark that stands for several points shows the highest. */
static int draw_sparks(Rect line, int x, const LiveFeed *feed, int marks) {
    double low = INFINITY, high = 0;
    for (int i = 0; i < feed->points; i++) {
        low = fmin(low, feed->trend[i]);
        high = fmax(high, feed->trend[i]);
    }
    for (int mark = 0; mark < marks; mark++) {
        double risk = 0;
        for (int i = mark * feed->points / marks; i < (mark + 1) * feed->points / marks; i++)
            risk = fmax(risk, feed->trend[i]);
        x = canvas_put(line, x, 0, LOOK_ACCENT, "%s",
                       canvas_spark(high > low ? (risk - low) / (high - low) : 0.5));
    }
    return x;
}

static void draw_trend(Rect line, int x, const LiveFeed *feed) {
    enum { WORDS = 24, MOST_MARKS = 24 };
    if (feed->points < 2)
        return;
    double first = feed->trend[0], last = feed->trend[feed->points - 1];
    int marks = MIN(MIN(feed->points, MOST_MARKS), line.width - x - WORDS);
    const char *arrow = last > first ? " ▲" : " ▼";
    if (marks < 0)
        return;
    x = canvas_put(line, x, 0, LOOK_PLAIN, " · risk %.3f ", first);
    x = marks >= 2 ? draw_sparks(line, x, feed, marks) : canvas_put(line, x, 0, LOOK_ACCENT, "→");
    canvas_put(line, x, 0, last > first ? LOOK_WARNING : LOOK_PLAIN, " %.3f%s", last,
               last == first ? "" : arrow);
}

static void draw_drift_warning(const App *app, Rect *line) {
    const Evidence *evidence = app->session.drift.evidence;
    if (!evidence_refutes(evidence, &app_problem(app)->settings))
        return;
    char *warning = string_format(" DRIFT %.2g > δ ", evidence_least_drift(evidence));
    canvas_put(rect_cut_right(line, unicode_width(warning) + 1), 0, 0, LOOK_DOUBT_BADGE, "%s",
               warning);
    free(warning);
}

void live_line_draw(App *app, Rect line) {
    LiveFeed *feed = &app->session.feed;
    int64_t rows = MAX(feed->rows - feed->first_rows, 0);
    live_feed_note_verdict(feed, app_workspace(app));
    draw_drift_warning(app, &line);
    int x = canvas_put(line, 1, 0, LOOK_SERIES_4, "● live ");
    x = canvas_put(line, x, 0, LOOK_PLAIN, "+%s row%s", number_compact((double)rows).text,
                   plural((double)rows));
    if (feed->last_row)
        x = canvas_put(line, x, 0, LOOK_PLAIN, ", last %s ago", age_text(feed->last_row).text);
    draw_trend(line, x, feed);
}
