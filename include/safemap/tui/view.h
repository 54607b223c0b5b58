/* Views, and the key tables that drive them, their help and the bar at the bottom. */
#ifndef SAFEMAP_TUI_VIEW_H
#define SAFEMAP_TUI_VIEW_H

#include "safemap/tui/canvas.h"
#include "safemap/tui/terminal.h"

typedef struct App App;

typedef struct {
    int keys[9];       /* ends with 0 */
    const char *shown; /* the keys as the help writes them */
    const char *bar;   /* a word for the bottom bar, or NULL */
    const char *help;
    void (*act)(App *app, int which); /* `which` is the key's position in `keys` */
} Binding;

/* Ends a table. */
#define NO_MORE_BINDINGS                                                                           \
    { {0}, NULL, NULL, NULL, NULL }

typedef struct {
    const char *name;
    int tab; /* its number key, from 1; the pages of one tab share it */
    void (*draw)(App *app, Rect area);
    const Binding *bindings[4];              /* most particular first; ends with NULL */
    void (*search)(App *app, int direction); /* for app->search; may be NULL */
    bool before_solving; /* it can be drawn, and its own keys used, without a question */
} View;

extern const View HEATMAP_VIEW, POLICY_VIEW, ROWS_VIEW, PROBLEMS_VIEW, COVERAGE_VIEW, DRIFT_VIEW,
    SWEEP_VIEW, TRIALS_VIEW, STEPS_VIEW, MAP_VIEW, SETUP_VIEW;
/* All but the set-up; ends with NULL. */
extern const View *const VIEWS[];
extern const char *const TAB_NAMES[];

extern const Binding SETTING_BINDINGS[], GENERAL_BINDINGS[], GRID_BINDINGS[], LOG_PAGE_BINDINGS[],
    SWEEP_PAGE_BINDINGS[];

/* The keys that move, in the order that move_of expects. */
#define ARROW_KEYS                                                                                 \
    { KEY_LEFT, 'h', KEY_RIGHT, 'l', KEY_UP, 'k', KEY_DOWN, 'j' }
#define PAGE_KEYS                                                                                  \
    { KEY_PPAGE, KEY_NPAGE, KEY_HOME, KEY_END, 'g', 'G' }

typedef struct {
    int across, down;
} Move;

static inline Move move_of(int which) {
    return (Move){(which / 2 == 1) - (which / 2 == 0), (which / 2 == 3) - (which / 2 == 2)};
}

/* For PAGE_KEYS. */
static inline int page_distance(int which, int page) {
    return (which % 2 ? 1 : -1) * (which < 2 ? MAX(page, 1) : 1 << 30);
}

/* For a pair of keys: -1 for the first and 1 for the second. */
static inline int sign_of(int which) {
    return which % 2 ? 1 : -1;
}

/* A place in the last frame that answers the mouse. */
typedef struct Hotspot {
    Rect area;
    void (*press)(App *app, const struct Hotspot *spot, int x, int y); /* within the area */
    int argument;
    const Binding *binding; /* pressed like its key if `press` is NULL; turned by the wheel */
    bool drags;
    bool outlasts_updates; /* it refers to nothing that a followed log can change */
    void *target;
} Hotspot;

#endif
