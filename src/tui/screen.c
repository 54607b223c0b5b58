#include "safemap/tui/screen.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/header.h"
#include "safemap/tui/input.h"
#include "safemap/tui/keys.h"
#include "safemap/tui/lesson_panel.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shell.h"

enum { LEAST_WIDTH = 60, LEAST_HEIGHT = 15 };

static int entry_width(const Binding *binding) {
    return unicode_width(binding->shown) + unicode_width(binding->bar) + 3;
}

static int draw_entry(App *app, Rect bar, int x, const Binding *binding) {
    int end = canvas_put(bar, canvas_put(bar, x + 1, 0, LOOK_ACCENT, "%s", binding->shown), 0,
                         LOOK_PLAIN, " %s ", binding->bar);
    app_add_hotspot(app, (Hotspot){rect_part(bar, x, 0, end - x, 1), .binding = binding});
    return end;
}

static bool is_always_in_bar(const Binding *general, Rect bar) {
    return general->bar && (general->keys[0] != ':' || bar.width >= 76);
}

/* The general keys always fit, at the right; the others as far as there is room. */
static void draw_key_bar(App *app, Rect bar) {
    const Binding *tables[MOST_TABLES];
    input_tables(app, tables);
    size_t front = app->shell->lesson.open;
    for (size_t i = front; app->view == app_home(app) && tables[i]; i++)
        if (tables[i] == SETTING_BINDINGS) { /* on the first screen, the settings matter most */
            memmove(tables + front + 1, tables + front, (i - front) * sizeof(const Binding *));
            tables[front] = SETTING_BINDINGS;
        }
    int x = 0, limit = bar.width;
    for (const Binding *binding = GENERAL_BINDINGS; !app->overlay->open && binding->act; binding++)
        if (is_always_in_bar(binding, bar))
            limit -= entry_width(binding);
    for (size_t i = 0; tables[i]; i++) {
        bool general = tables[i] == GENERAL_BINDINGS;
        x = general ? limit : x;
        for (const Binding *binding = tables[i]; binding->act; binding++)
            if (general ? is_always_in_bar(binding, bar)
                        : binding->bar && x + entry_width(binding) <= limit)
                x = draw_entry(app, bar, x, binding);
    }
}

static void draw_message(const App *app, Rect area) {
    Strings lines = {0};
    text_wrap(app->message, area.width - 2, &lines);
    Rect box = rect_cut_bottom(&area, (int)MIN(lines.count, 5));
    canvas_fill(box, theme_look(LOOK_PLAIN), " ");
    for (int y = 0; y < box.height; y++)
        canvas_put(box, 1, y, app->message_look == LOOK_PLAIN ? LOOK_STRONG : app->message_look,
                   "%s", lines.items[y]);
    strings_free(&lines);
}

static void draw_waiting(App *app, Rect area) {
    const Session *session = &app->session;
    Rect box = rect_part(area, 4, area.height / 3, area.width - 8, area.height);
    if (!session_is_loading(session)) {
        const char *reason =
            session->trouble ? session->trouble : session->workspace.unready.message;
        canvas_paragraph(box, canvas_paragraph(box, 0, LOOK_WARNING, reason) + 1, LOOK_PLAIN,
                         session->workspace.inputs.follow && !session->trouble
                             ? "Waiting for rows."
                             : "Type :reload to try again, or q to quit.");
        return;
    }
    canvas_put(box, 0, 0, LOOK_STRONG, "Loading %s", session->progress.file);
    if (session->progress.share >= 0) {
        canvas_fill(rect_part(box, 0, 1, box.width, 1), theme_look(LOOK_FAINT), "─");
        canvas_bar(rect_part(box, 0, 1, box.width, 1), session->progress.share, LOOK_ACCENT);
    }
    if (session->progress.lines)
        canvas_put(box, 0, 2, LOOK_PLAIN, "%s lines so far",
                   number_grouped((double)session->progress.lines).text);
    canvas_put(box, 0, 4, LOOK_FAINT, "3 browses the rows meanwhile; Esc cancels.");
}

static void draw_footer(App *app, Rect above, Rect bar) {
    if (app->message)
        draw_message(app, above);
    if (app->prompt.kind)
        prompt_draw(&app->prompt, (Rect){bar.x, bar.y - 1, bar.width, 2});
    else if (app->shell->confirming_quit)
        canvas_put(bar, 1, 0, LOOK_WARNING, "%s. Quit? y yes, w save first, n no",
                   shell_unsaved_work(app));
    else
        draw_key_bar(app, bar);
}

void screen_draw(App *app) {
    Rect area = {0, 0, COLS, LINES};
    Workspace *workspace = app_workspace(app);
    theme_apply(theme_look(LOOK_PLAIN));
    erase();
    app->hotspots.count = 0;
    app->unfinished = false;
    workspace->jobs.wanted = 0; /* whatever is drawn asks for what it needs */
    curs_set(app->prompt.kind != 0);
    if (area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT) {
        char *plea = string_format("The terminal is too small: %d×%d. safemap needs %d×%d.",
                                   area.width, area.height, LEAST_WIDTH, LEAST_HEIGHT);
        canvas_paragraph(area, 0, LOOK_STRONG, plea);
        free(plea);
        return;
    }
    grid_update(app);
    Rect bar = rect_cut_bottom(&area, 1);
    header_draw(app, &area);
    exporting_draw(&app->shell->exporting, &area);
    lesson_panel_draw(app, &area);
    if (app_view_is_ready(app))
        app->view->draw(app, area);
    else
        draw_waiting(app, area);
    if (app->overlay->open)
        overlay_draw(app, (Rect){0, 1, COLS, LINES - 2});
    draw_footer(app, area, bar);
}
