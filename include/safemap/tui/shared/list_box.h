/* A list that answers the mouse. */
#ifndef SAFEMAP_TUI_SHARED_LIST_BOX_H
#define SAFEMAP_TUI_SHARED_LIST_BOX_H

#include "safemap/tui/shared/app.h"
#include "safemap/tui/widgets/list.h"

/* Draws the lines of a list that fit, and keeps `list` within it. */
void list_box_draw(App *app, Rect area, ListState *list, int count,
                   void (*draw_line)(App *, Rect line, int at, bool selected));

#endif
