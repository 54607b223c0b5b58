/* What the user can do: keys, places for the mouse, and `:` commands. The same tables give the
   help, the completions and the bar at the bottom. */
#ifndef SAFEMAP_TUI_SHARED_CONTROLS_H
#define SAFEMAP_TUI_SHARED_CONTROLS_H

#include "safemap/tui/widgets/canvas.h"
#include "safemap/tui/widgets/moves.h"

typedef struct App App;

/* In `shown` and `help`, {tabs} stands for the number of tabs, {pages} for the pages of the present
   one, and {bounds} for the names of the bounds. */
typedef struct {
    int keys[10];      /* ends with 0 */
    const char *shown; /* the keys as the help writes them */
    const char *bar;   /* a word for the bottom bar, or NULL */
    const char *help;
    void (*act)(App *app, int which); /* `which` is the key's position in `keys` */
} Binding;

/* Ends a table. */
#define NO_MORE_BINDINGS                                                                           \
    { {0}, NULL, NULL, NULL, NULL }

/* A place in the last frame that answers the mouse. */
typedef struct Hotspot {
    Rect area;
    void (*press)(App *app, const struct Hotspot *spot, int x, int y); /* within the area */
    int argument;
    const Binding *binding; /* pressed like its key if `press` is NULL */
    bool turns;             /* the wheel presses the binding's two keys */
    bool drags;
    bool outlasts_updates; /* it refers to nothing that a followed log can change */
    void *target;
} Hotspot;

typedef enum {
    TAKES_NOTHING,
    TAKES_SETTING,
    TAKES_FILE,
    TAKES_EXPORT,
    TAKES_EXAMPLE,
    TAKES_VIEW
} Takes;

typedef struct {
    const char *name, *form, *help;
    void (*run)(App *app, const char *rest);
    Takes takes;
    bool needs_question;
    const char *long_name; /* may be NULL */
} ColonCommand;

#endif
