#include "safemap/tui/shared/tabs.h"

#include <assert.h>

typedef struct {
    const View *view;
    int number; /* among the view's own pages */
    Page page;
} TabPage;

typedef ARRAY(TabPage) TabPages;

bool tabs_share(const View *one, const View *other) {
    return one->tab && other->tab && string_equal(one->tab, other->tab);
}

static bool starts_tab(const App *app, const View *view) {
    for (const View *const *earlier = app->views; *earlier != view; earlier++)
        if (tabs_share(*earlier, view))
            return false;
    return view->tab != NULL;
}

const View *tabs_view(const App *app, int tab) {
    int passed = 0;
    for (const View *const *view = app->views; *view; view++) {
        if (!starts_tab(app, *view))
            continue;
        if (passed == tab)
            return *view;
        passed++;
    }
    return NULL;
}

int tabs_count(const App *app) {
    int count = 0;
    while (tabs_view(app, count))
        count++;
    return count;
}

static int page_count(const View *view) {
    int count = 1;
    while (view->pages && view->pages[count].label)
        count++;
    return count;
}

static TabPages pages_of_tab(const App *app) {
    TabPages pages = {0};
    for (const View *const *each = app->views; *each; each++) {
        const View *view = *each;
        for (int i = 0; tabs_share(view, app->view) && i < page_count(view); i++)
            ARRAY_PUSH(pages,
                       (TabPage){view, i, view->pages ? view->pages[i] : (Page){view->name, NULL}});
    }
    return pages;
}

static bool is_shown(const App *app, const TabPage *page) {
    return page->view == app->view && (!page->view->page || page->view->page(app) == page->number);
}

/* The tab's other views are left at the page nearest to it. */
static void show_page(App *app, int wanted) {
    TabPages pages = pages_of_tab(app);
    assert(wanted >= 0 && wanted < (int)pages.count);
    for (int i = 0; i < (int)pages.count; i++) {
        const View *view = pages.items[i].view;
        if (pages.items[i].number == 0 && view->turn_to)
            view->turn_to(app, CLAMP(wanted - i, 0, page_count(view) - 1));
    }
    app_show(app, pages.items[wanted].view);
    ARRAY_FREE(pages);
}

static void pick_page(App *app, const Hotspot *spot, int x, int y) {
    (void)x, (void)y;
    app_show(app, spot->target); /* an earlier click on the same frame may have left the tab */
    show_page(app, spot->argument);
}

int tabs_draw_pages(App *app, Rect line) {
    TabPages pages = pages_of_tab(app);
    int x = 1;
    for (int i = 0; i < (int)pages.count; i++) {
        int start = x;
        x = canvas_put(line, x, 0, is_shown(app, &pages.items[i]) ? LOOK_SELECTED : LOOK_FAINT,
                       " %s ", pages.items[i].page.label);
        app_add_hotspot(app, (Hotspot){rect_part(line, start, 0, x - start, 1), pick_page,
                                       .argument = i, .target = (void *)app->view});
    }
    ARRAY_FREE(pages);
    return x;
}

void tabs_name_pages(const App *app, Text *names) {
    TabPages pages = pages_of_tab(app);
    ARRAY_EACH (each, pages)
        text_add_item(names, ", ", each->page.help ? each->page.help : each->page.label);
    ARRAY_FREE(pages);
}

void tabs_turn_page(App *app, int which) {
    if (!app_has_question(app))
        return;
    TabPages pages = pages_of_tab(app);
    int count = (int)pages.count;
    for (int i = 0; i < count; i++)
        if (is_shown(app, &pages.items[i])) {
            show_page(app, (i + count - sign_of(which)) % count);
            break;
        }
    ARRAY_FREE(pages);
}
