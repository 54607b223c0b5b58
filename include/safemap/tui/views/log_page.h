/* What the pages of the Logs tab have in common. */
#ifndef SAFEMAP_TUI_VIEWS_LOG_PAGE_H
#define SAFEMAP_TUI_VIEWS_LOG_PAGE_H

#include "safemap/tui/shared/app.h"

/* Draws the page's top line, or says why there is nothing to show. */
bool log_page_begin(App *app, Rect *area, bool needs_source);

/* They move in the view's `list`. */
extern const Binding LOG_LIST_BINDINGS[];

#endif
