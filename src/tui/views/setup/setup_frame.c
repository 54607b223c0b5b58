/* What surrounds each page: where it stands among them, what it asks, and its keys. */
#include "safemap/base/path.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/shared/list_box.h"
#include "setup_state.h"

static const double POLL_SECONDS = 0.015;

static void draw_trail(App *app, Rect line) {
    const SetupPage *shown = setup_of(app)->page, *first = setup_page_beside(app, NULL, 1);
    int count = 0, number = 0, width = 0;
    for (const SetupPage *page = first; page; page = setup_page_beside(app, page, 1)) {
        count++;
        number = page == shown ? count : number;
        width += unicode_width(page->title) + 3;
    }
    if (!number) {
        canvas_put(line, 0, 0, LOOK_ACCENT, "%s", shown->title);
        return;
    }
    int x = canvas_put(line, 0, 0, LOOK_ACCENT, "Set-up %d of %d ", number, count);
    x += x + width < line.width - 4 ? 2 : 0;
    for (const SetupPage *page = first; page; page = setup_page_beside(app, page, 1)) {
        if (page != first)
            x = canvas_put(line, x, 0, LOOK_FAINT, "▸");
        x = canvas_put(line, x, 0, page == shown ? LOOK_SELECTED : LOOK_FAINT, " %s ", page->title);
    }
}

static void draw_keys(const char *keys, Rect line) {
    Strings entries = {0};
    int x = 0;
    strings_split(&entries, keys, '|');
    ARRAY_EACH (entry, entries) {
        int length = (int)strcspn(*entry, "=");
        x = canvas_put(line, x, 0, LOOK_ACCENT, "%.*s", length, *entry);
        x = canvas_put(line, x + 1, 0, LOOK_PLAIN, "%s", *entry + length + 1) + 2;
    }
    strings_free(&entries);
}

void setup_draw_hint(Rect *area, const char *hint) {
    enum { LEAST_HEIGHT = 10 };
    if (area->height >= LEAST_HEIGHT)
        canvas_put(rect_cut_bottom(area, 1), 1, 0, LOOK_FAINT, "%s", hint);
}

void setup_draw_list(App *app, Rect area, int count, void (*draw_line)(App *, Rect, int, bool)) {
    ListState *list = &setup_of(app)->list;
    Rect margin = rect_cut_right(&area, 1);
    list_box_draw(app, area, list, count, draw_line);
    if (list->top > 0)
        canvas_put(margin, 0, 0, LOOK_ACCENT, "▲");
    if (list->top + area.height < count)
        canvas_put(margin, 0, area.height - 1, LOOK_ACCENT, "▼");
}

void setup_draw(App *app, Rect area) {
    enum { WIDEST = 120, ROOMY_HEIGHT = 20 };
    SetupState *setup = setup_of(app);
    bool roomy = area.height >= ROOMY_HEIGHT, was_studying = setup_is_studying(app);
    setup_advance(app); /* a command, or another view, may have changed a setting */
    if (app->next_tick == 0 && (was_studying || setup_is_studying(app)))
        app->next_tick = clock_now() + POLL_SECONDS;
    const SetupPage *page = setup->page;
    area = rect_part(area, 1, area.height > ROOMY_HEIGHT + 6, MIN(area.width - 2, WIDEST),
                     area.height);
    if (!page) {
        canvas_put(area, 3, area.height / 3, LOOK_STRONG, "Looking at %s…",
                   path_base(setup->draft.answers.logs.items[0]));
        return;
    }
    draw_trail(app, rect_cut_top(&area, 1));
    rect_cut_top(&area, canvas_paragraph(area, 0, LOOK_STRONG, page->guide) + roomy);
    Rect keys = rect_cut_bottom(&area, 1);
    if (page != &SETUP_OFFER_PAGE)
        setup_draw_preview(app, &area, roomy);
    setup->list.at = CLAMP(setup->list.at, 0, page->count(app) - 1);
    if (app->prompt.kind == PROMPT_ASKING)
        draw_keys("Enter=take it|Esc=cancel|Ctrl-U=clear", keys);
    else if (setup->going_on)
        canvas_put(keys, 0, 0, LOOK_STRONG, "Going on as soon as the log has been read…");
    else if (page->count(app))
        draw_keys(page->keys(app), keys);
    if (app->prompt.kind == PROMPT_ASKING && setup->asking.is_condition)
        setup_draw_typing(app, area);
    else
        page->draw(app, area);
}
