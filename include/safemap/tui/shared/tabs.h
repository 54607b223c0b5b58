/* The tabs and their pages, as the list of views gives them. Tabs count from 0. */
#ifndef SAFEMAP_TUI_SHARED_TABS_H
#define SAFEMAP_TUI_SHARED_TABS_H

#include "safemap/tui/shared/app.h"

int tabs_count(const App *app);
/* The first view of a tab; NULL if there is no such tab. */
const View *tabs_view(const App *app, int tab);
bool tabs_share(const View *one, const View *other);

/* These concern the tab that is shown. Drawing returns the column after the labels. */
int tabs_draw_pages(App *app, Rect line);
void tabs_name_pages(const App *app, Text *names);
void tabs_turn_page(App *app, int which);

/* For the keys of each view that shares its tab. */
#define NEXT_PAGE_BINDING(bar)                                                                     \
    { {KEY_TAB, KEY_BTAB}, "Tab", bar, "next page: {pages}", tabs_turn_page }

#endif
