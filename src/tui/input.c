#include "safemap/tui/input.h"

#include "safemap/tui/commands.h"
#include "safemap/tui/completion.h"
#include "safemap/tui/help.h"
#include "safemap/tui/keys.h"
#include "safemap/tui/lesson_panel.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shell.h"

#include <assert.h>

void input_tables(const App *app, const Binding *tables[MOST_TABLES]) {
    size_t count = 0;
    if (app->overlay->open) {
        tables[count++] = app->overlay->bindings;
    } else {
        if (app->shell->lesson.open)
            tables[count++] = LESSON_BINDINGS;
        for (size_t i = 0; app_view_is_ready(app) && i < MOST_VIEW_TABLES && app->view->bindings[i];
             i++)
            tables[count++] = app->view->bindings[i];
        if (app_has_question(app) && !app->view->sets_up)
            tables[count++] = SETTING_BINDINGS;
        tables[count++] = GENERAL_BINDINGS;
    }
    assert(count < MOST_TABLES);
    tables[count] = NULL;
}

static void press_key(App *app, int key) {
    const Binding *tables[MOST_TABLES];
    input_tables(app, tables);
    for (size_t i = 0; tables[i]; i++)
        for (const Binding *binding = tables[i]; binding->act; binding++)
            for (int which = 0; binding->keys[which]; which++)
                if (binding->keys[which] == key) {
                    binding->act(app, which);
                    return;
                }
}

static void answer_prompt(App *app, Input input) {
    char kind = app->prompt.kind;
    if (!prompt_handle(&app->prompt, input, command_complete))
        return;
    char *line = string_copy(app->prompt.line.items);
    if (kind == ':') {
        command_run(app, line);
    } else {
        if (*line)
            string_replace(&app->search, name_canonical(line));
        app->search_is_new = true;
        press_key(app, 'n');
    }
    free(line);
}

static void answer_quit(App *app, int key) {
    app->shell->confirming_quit = false;
    app->shell->quitting = key == 'y' || key == 'Y';
    if (key == 'w')
        prompt_open(&app->prompt, ':', "wq ");
}

/* What was drawn last lies on top. */
static const Hotspot *hotspot_at(const App *app, Input input) {
    for (size_t i = app->hotspots.count; i-- > 0;)
        if (rect_contains(app->hotspots.items[i].area, input.x, input.y))
            return &app->hotspots.items[i];
    return NULL;
}

static void use_mouse(App *app, Input input) {
    enum { ROWS_A_NOTCH = 3 };
    const Hotspot *found = hotspot_at(app, input);
    Hotspot spot = {0};
    if (input.kind == INPUT_DRAG)
        spot = app->drag.spot;
    else if (found)
        spot = *found;
    if (input.kind != INPUT_DRAG)
        app->drag = (Drag){0};
    if (input.kind == INPUT_PRESS && spot.drags)
        app->drag.spot = spot;
    if (input.kind == INPUT_WHEEL && spot.turns) {
        spot.binding->act(app, input.key < 0);
    } else if (input.kind == INPUT_WHEEL) {
        for (int i = 0; i < ROWS_A_NOTCH; i++)
            press_key(app, input.key < 0 ? KEY_UP : KEY_DOWN);
    } else if (input.kind != INPUT_RELEASE && spot.press) {
        spot.press(app, &spot, CLAMP(input.x - spot.area.x, 0, spot.area.width - 1),
                   CLAMP(input.y - spot.area.y, 0, spot.area.height - 1));
    } else if (input.kind == INPUT_PRESS && spot.binding) {
        spot.binding->act(app, spot.argument);
    }
}

void input_handle(App *app, Input input) {
    bool typed = input.kind == INPUT_KEY || input.kind == INPUT_TEXT;
    if (typed || input.kind == INPUT_PRESS)
        string_replace(&app->message, NULL);
    if (app->prompt.kind) {
        answer_prompt(app, input);
    } else if (app->shell->confirming_quit) {
        if (typed)
            answer_quit(app, input.key);
    } else if (!typed) {
        use_mouse(app, input);
    } else if (input.kind == INPUT_KEY) {
        press_key(app, input.key);
    }
    /* A key may have changed what the last frame's places stood for. */
    if (typed) {
        app->hotspots.count = 0;
        app->drag = (Drag){0};
    }
    if (app->shell->help_wanted)
        help_open(app);
    app->shell->help_wanted = false;
    app_select(app, app->cell);
    grid_update(app);
}
