#include "safemap/tui/shared/overlay.h"

void overlay_open(App *app, const char *title, void (*fill)(App *, Strings *),
                  void (*choose)(App *, int)) {
    Strings lines = {0};
    fill(app, &lines);
    *app->overlay =
        (Overlay){true, title, fill, choose, {0, 0, 1}, (int)lines.count, OVERLAY_BINDINGS};
    strings_free(&lines);
}

static void pick_line(App *app, const Hotspot *spot, int x, int y) {
    (void)x;
    if (app->overlay->choose && spot->argument + y < app->overlay->line_count) {
        app->overlay->open = false;
        app->overlay->choose(app, spot->argument + y);
    }
}

static void close_overlay(App *app, int which) {
    (void)which;
    app->overlay->open = false;
}

/* In text to read, a line that is not indented is a heading. */
static Look look_of(const Overlay *overlay, int at, const char *line) {
    if (overlay->choose)
        return at == overlay->list.at ? LOOK_SELECTED : LOOK_PLAIN;
    return string_starts(line, " ") ? LOOK_PLAIN : LOOK_ACCENT;
}

void overlay_draw(App *app, Rect area) {
    enum { WIDEST = 100 };
    Overlay *overlay = app->overlay;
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
        canvas_put(inside, 0, y, look_of(overlay, list->top + y, line), "%s", line);
    }
    if (list->top + inside.height < overlay->line_count)
        canvas_right(rect_part(box, 0, 0, box.width - 2, box.height), 0, box.height - 1,
                     LOOK_ACCENT, " ↓ more ");
    app->hotspots.count = 0;
    app_add_hotspot(app, (Hotspot){area, .binding = &overlay->bindings[0]});
    app_add_hotspot(app, (Hotspot){inside, pick_line, .argument = list->top});
    strings_free(&paragraphs);
    strings_free(&lines);
}

void overlay_move(App *app, int which) {
    list_move(&app->overlay->list, move_of(which).down, app->overlay->line_count - 1);
}

static void move_page(App *app, int which) {
    enum { PAGE_DOWN = 1, SPACE = 6 };
    ListState *list = &app->overlay->list;
    list_move(list, page_distance(which == SPACE ? PAGE_DOWN : which, list->page),
              app->overlay->line_count - 1);
}

static void choose(App *app, int which) {
    close_overlay(app, which);
    if (app->overlay->choose)
        app->overlay->choose(app, app->overlay->list.at);
}

const Binding OVERLAY_BINDINGS[] = {
    {{KEY_ESCAPE, 'q', '?', '!'}, "Esc", "close", "", close_overlay},
    {ARROW_KEYS, "↑↓", "move", "", overlay_move},
    {{KEY_PPAGE, KEY_NPAGE, KEY_HOME, KEY_END, 'g', 'G', ' '}, "PgUp/PgDn", "page", "", move_page},
    {{KEY_RETURN}, "Enter", "ok", "", choose},
    NO_MORE_BINDINGS,
};
