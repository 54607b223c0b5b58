/* Boxes over the view, and lists. */
#include "safemap/tui/app.h"

void overlay_open(App *app, const char *title, void (*fill)(App *, Strings *),
                  void (*choose)(App *, int)) {
    Strings lines = {0};
    fill(app, &lines);
    app->overlay = (Overlay){title, fill, choose, {0, 0, 1}, (int)lines.count};
    strings_free(&lines);
}

static void pick_line(App *app, const Hotspot *spot, int x, int y) {
    (void)x;
    if (app->overlay.choose && spot->argument + y < app->overlay.line_count) {
        app->overlay.title = NULL;
        app->overlay.choose(app, spot->argument + y);
    }
}

static void close_overlay(App *app, int which) {
    (void)which;
    app->overlay.title = NULL;
}

void overlay_draw(App *app, Rect area) {
    enum { WIDEST = 100 };
    Overlay *overlay = &app->overlay;
    Strings paragraphs = {0}, lines = {0};
    int width = MIN(area.width, WIDEST);
    overlay->fill(app, &paragraphs);
    ARRAY_EACH (paragraph, paragraphs)
        text_wrap(*paragraph, overlay->choose ? INT_MAX : width - 4, &lines);
    overlay->line_count = (int)lines.count;
    int height = MIN(area.height, overlay->line_count + 2);
    Rect box = rect_part(area, (area.width - width) / 2, (area.height - height) / 2, width, height),
         inside = canvas_frame(box, overlay->title);
    ListState *list = &overlay->list;
    list->page = inside.height;
    list->at = CLAMP(list->at, 0, overlay->line_count - (overlay->choose ? 1 : inside.height));
    list->top = overlay->choose ? list->top : list->at;
    scroll_to_show(&list->top, list->at, inside.height, overlay->line_count);
    for (int y = 0; y < inside.height && list->top + y < (int)lines.count && lines.items; y++) {
        const char *line = lines.items[list->top + y];
        canvas_put(inside, 0, y,
                   overlay->choose ? (list->top + y == list->at ? LOOK_SELECTED : LOOK_PLAIN)
                   : *line == ' '  ? LOOK_PLAIN
                                   : LOOK_ACCENT,
                   "%s", line);
    }
    if (list->top + inside.height < overlay->line_count)
        canvas_right(rect_part(box, 0, 0, box.width - 2, box.height), 0, box.height - 1,
                     LOOK_ACCENT, " ↓ more ");
    app->hotspots.count = 0;
    app_add_hotspot(app, (Hotspot){area, .binding = &OVERLAY_BINDINGS[0]});
    app_add_hotspot(app, (Hotspot){inside, pick_line, .argument = list->top});
    strings_free(&paragraphs);
    strings_free(&lines);
}

static void move_line(App *app, int which) {
    ListState *list = &app->overlay.list;
    list->at = CLAMP(list->at + move_of(which).down, 0, app->overlay.line_count - 1);
}

static void move_page(App *app, int which) {
    ListState *list = &app->overlay.list;
    list->at = CLAMP(list->at + page_distance(which == 6 ? 1 : which, list->page), 0,
                     app->overlay.line_count - 1);
}

static void choose(App *app, int which) {
    close_overlay(app, which);
    if (app->overlay.choose)
        app->overlay.choose(app, app->overlay.list.at);
}

const Binding OVERLAY_BINDINGS[] = {
    {{KEY_ESCAPE, 'q', '?', '!'}, "Esc", "close", "", close_overlay},
    {ARROW_KEYS, "↑↓", "move", "", move_line},
    {{KEY_PPAGE, KEY_NPAGE, KEY_HOME, KEY_END, 'g', 'G', ' '}, "PgUp/PgDn", "page", "", move_page},
    {{KEY_RETURN}, "Enter", "ok", "", choose},
    NO_MORE_BINDINGS,
};

static void pick_item(App *app, const Hotspot *spot, int x, int y) {
    (void)app, (void)x;
    ListState *list = spot->target;
    list->at = MIN(list->top + y, spot->argument - 1);
}

void list_draw(App *app, Rect area, ListState *list, int count,
               void (*draw_line)(App *, Rect line, int at, bool selected)) {
    list->page = area.height;
    list->at = CLAMP(list->at, 0, count - 1);
    scroll_to_show(&list->top, list->at, area.height, count);
    for (int y = 0; y < area.height && list->top + y < count; y++) {
        Rect line = rect_part(area, 0, y, area.width, 1);
        if (list->top + y == list->at)
            canvas_fill(line, theme_look(LOOK_SELECTED), " ");
        draw_line(app, line, list->top + y, list->top + y == list->at);
    }
    if (count)
        app_add_hotspot(app, (Hotspot){area, pick_item, .argument = count, .target = list});
}
