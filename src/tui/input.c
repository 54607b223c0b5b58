/* Sends keys and the mouse to whatever has the user's attention. */
#include "safemap/tui/app.h"

void input_tables(const App *app, const Binding *tables[8]) {
    size_t count = 0;
    if (app->overlay.title) {
        tables[count++] = OVERLAY_BINDINGS;
    } else {
        if (app->lesson.open)
            tables[count++] = LESSON_BINDINGS;
        for (size_t i = 0;
             app->view->bindings[i] && (app_has_question(app) || app->view->before_solving); i++)
            tables[count++] = app->view->bindings[i];
        if (app_has_question(app) && app->view != &SETUP_VIEW)
            tables[count++] = SETTING_BINDINGS;
        tables[count++] = GENERAL_BINDINGS;
    }
    tables[count] = NULL;
}

static void press_key(App *app, int key) {
    const Binding *tables[8];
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
    app->confirming_quit = false;
    app->quitting = key == 'y' || key == 'Y';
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
    Hotspot spot = input.kind == INPUT_DRAG ? app->dragged
                   : found                  ? *found
                                            : (Hotspot){.press = NULL};
    if (input.kind != INPUT_DRAG) {
        app->dragged = input.kind == INPUT_PRESS && spot.drags ? spot : (Hotspot){.press = NULL};
        app->amending = false;
    }
    if (input.kind == INPUT_WHEEL && spot.binding && spot.drags) {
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
    } else if (app->confirming_quit) {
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
        app->dragged.press = NULL;
        app->amending = false;
    }
    app_select(app, app->cell);
    grid_update(app);
}
