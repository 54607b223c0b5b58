/* Private to the files of the rows page. */
#ifndef SAFEMAP_TUI_VIEWS_ROWS_ROWS_STATE_H
#define SAFEMAP_TUI_VIEWS_ROWS_ROWS_STATE_H

#include "safemap/logs/browser.h"
#include "safemap/tui/shared/app.h"

typedef struct {
    Browser *browser, *episode;
    int file;
    int file_restarts; /* when the browser was opened */
    RowFilter filter;
    int64_t row, top;
    int column, page;
    long wanted_line; /* to go to once it is indexed, or 0 */
    bool wants_end;
    int searching; /* the direction of a search under way, or 0 */
    int64_t search_row;
} RowsState;

extern const View ROWS_VIEW;

static inline RowsState *rows_of(const App *app) {
    return app_view_state(app, &ROWS_VIEW);
}

void rows_set_filter(App *app, const char *text);
/* The log being browsed; NULL if there is none yet. */
const LogFile *rows_file(const App *app);
/* That of the rows page, opened if need be; NULL without a log. */
Browser *rows_browser(App *app);
/* Shows a file from its first row. */
void rows_restart(App *app, int file);
/* Reads as far as the cursor's errand and the screen need. */
void rows_advance(App *app, int rows_shown);
/* Another browser of the same log. */
Browser *rows_browse(const App *app, const RowFilter *filter);
void rows_reset(App *app);
void rows_reload(App *app, SessionEvent event);
void rows_close(App *app);
void episode_open(App *app, int which);

#endif
