#include "safemap/tui/widgets/list.h"

#include <assert.h>

void list_fit(ListState *list, Rect area, int count) {
    list->page = area.height;
    list->at = CLAMP(list->at, 0, count - 1);
    scroll_to_show(&list->top, list->at, area.height, count);
}

Rect list_begin_line(const ListState *list, Rect area, int at) {
    assert(at >= list->top);
    Rect line = rect_part(area, 0, at - list->top, area.width, 1);
    if (at == list->at)
        canvas_fill(line, theme_look(LOOK_SELECTED), " ");
    return line;
}

void list_move(ListState *list, int distance, int last) {
    list->at = CLAMP(list->at + distance, 0, last);
}
