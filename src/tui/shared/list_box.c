#include "safemap/tui/shared/list_box.h"

static void pick_item(App *app, const Hotspot *spot, int x, int y) {
    (void)app, (void)x;
    ListState *list = spot->target;
    list->at = MIN(list->top + y, spot->argument - 1);
}

void list_box_draw(App *app, Rect area, ListState *list, int count,
                   void (*draw_line)(App *, Rect line, int at, bool selected)) {
    list_fit(list, area, count);
    for (int at = list->top; at < MIN(list->top + area.height, count); at++)
        draw_line(app, list_begin_line(list, area, at), at, at == list->at);
    if (count)
        app_add_hotspot(app, (Hotspot){area, pick_item, .argument = count, .target = list});
}
