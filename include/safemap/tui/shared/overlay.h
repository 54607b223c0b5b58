/* A box over the view: lines to read, or to choose among. */
#ifndef SAFEMAP_TUI_SHARED_OVERLAY_H
#define SAFEMAP_TUI_SHARED_OVERLAY_H

#include "safemap/tui/shared/app.h"
#include "safemap/tui/widgets/list.h"

typedef struct Overlay {
    bool open;
    const char *title;
    void (*fill)(App *app, Strings *lines); /* called for every frame */
    void (*choose)(App *app, int line);     /* NULL if it is only for reading */
    ListState list;
    int line_count;
    const Binding *bindings; /* the first closes it; OVERLAY_BINDINGS unless they are replaced */
} Overlay;

void overlay_open(App *app, const char *title, void (*fill)(App *, Strings *),
                  void (*choose)(App *, int));
void overlay_draw(App *app, Rect area);
/* Acts for ARROW_KEYS. */
void overlay_move(App *app, int which);
extern const Binding OVERLAY_BINDINGS[];

#endif
