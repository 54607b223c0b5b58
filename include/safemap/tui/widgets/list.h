/* A list that scrolls to keep its selected line in sight. */
#ifndef SAFEMAP_TUI_WIDGETS_LIST_H
#define SAFEMAP_TUI_WIDGETS_LIST_H

#include "safemap/tui/widgets/canvas.h"

typedef struct {
    int at, top; /* the selected line, and the first that is shown */
    int page;    /* how many lines fitted when it was last drawn */
} ListState;

/* Brings the selection among `count` lines, and into the area. */
void list_fit(ListState *list, Rect area, int count);
/* The part of the area for a line, painted if it is the selected one. */
Rect list_begin_line(const ListState *list, Rect area, int at);
/* Goes no further than line `last`. */
void list_move(ListState *list, int distance, int last);

#endif
