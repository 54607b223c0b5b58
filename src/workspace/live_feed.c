#include "safemap/workspace/live_feed.h"

#include "safemap/base/file_time.h"

static int64_t rows_of(const System *system) {
    Accounts accounts = ledger_total(&system->ledger, INT_MAX);
    return accounts_rows(&accounts);
}

static time_t last_written(const System *system) {
    time_t last = 0;
    ARRAY_EACH (file, system->logs.files) {
        struct stat status;
        if (stat(file->spec.pattern, &status) == 0 && S_ISREG(status.st_mode))
            last = MAX(last, file_time_modified(&status).tv_sec);
    }
    return last;
}

void live_feed_start(LiveFeed *feed, const System *system) {
    int64_t rows = rows_of(system);
    *feed = (LiveFeed){.first_rows = rows, .rows = rows, .last_row = last_written(system)};
}

void live_feed_update(LiveFeed *feed, const System *system) {
    int64_t rows = rows_of(system);
    if (rows != feed->rows)
        feed->last_row = time(NULL);
    feed->rows = rows;
    feed->rows_came = true;
}

static void thin_out(LiveFeed *feed) {
    feed->points = TREND_POINTS / 2;
    for (size_t i = 1; i < TREND_POINTS / 2; i++)
        feed->trend[i] = fmax(feed->trend[2 * i], feed->trend[2 * i + 1]);
}

void live_feed_note_verdict(LiveFeed *feed, const Workspace *workspace) {
    const History *history = &workspace->history;
    if (!workspace->verdict_current || workspace->sharpening ||
        (feed->points && feed->revision == workspace->revision))
        return;
    int changes = history->applied ? history->changes.items[history->applied - 1].serial : 0;
    if (!feed->rows_came || changes != feed->changes) /* it is the answer to another question */
        feed->points = 0;
    if (feed->points == TREND_POINTS)
        thin_out(feed);
    feed->trend[feed->points++] = workspace->verdict.judged;
    feed->revision = workspace->revision;
    feed->changes = changes;
    feed->rows_came = false;
}
