/* What the shell knows of a view. Only `name` and `draw` must be given. */
#ifndef SAFEMAP_TUI_SHARED_VIEW_H
#define SAFEMAP_TUI_SHARED_VIEW_H

#include "safemap/tui/shared/controls.h"
#include "safemap/tui/widgets/list.h"
#include "safemap/workspace/session.h"

enum { MOST_VIEW_TABLES = 4 };

typedef struct {
    const char *label;
    const char *help; /* NULL if the label will do */
} Page;

typedef struct {
    const char *name; /* for :view, and for lessons */
    const char *tab;  /* views that name the same tab are its pages; without one, :view omits it */

    /* Its private state, which starts zeroed. See app_view_state. */
    size_t state_size;
    void (*reset)(App *app);                      /* at the start, and for each other model */
    void (*reload)(App *app, SessionEvent event); /* for each new system, even if it is hidden */
    void (*close)(App *app);                      /* frees what the state owns */

    /* While it is shown. */
    void (*draw)(App *app, Rect area);
    const Binding *bindings[MOST_VIEW_TABLES];        /* most particular first */
    void (*search)(App *app, int direction);          /* for app->search */
    ListState *(*list)(const App *app);               /* for keys that several views share */
    void (*take_event)(App *app, SessionEvent event); /* refusals too; after `reload` */
    void (*tick)(App *app);                           /* when app->next_tick has come */

    /* Whichever view is shown. */
    const ColonCommand *commands;                           /* ends with a NULL name */
    char *(*lesson_fact)(const App *app, const char *fact); /* NULL if it is not its own */
    bool (*holds_edits)(const App *app); /* of the set-up: it has some that the workspace lacks */
    bool (*is_offered)(const App *app); /* of a tab's first view: whether the title lists the tab */

    /* Without these it is one page, labelled with its name. */
    const Page *pages; /* ends with a NULL label */
    int (*page)(const App *app);
    void (*turn_to)(App *app, int page);

    bool before_solving; /* it can be drawn, and its own keys used, without a question */
    bool sets_up;        /* it makes a question from bare logs; no settings stand above it */
    bool holds_rows;     /* the heatmap is not sorted again while it is shown */
} View;

#endif
