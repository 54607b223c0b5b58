/* Private to the files of the set-up screen. Each page is a list, whose selected line is `list.at`.
 */
#ifndef SAFEMAP_TUI_VIEWS_SETUP_SETUP_STATE_H
#define SAFEMAP_TUI_VIEWS_SETUP_SETUP_STATE_H

#include "safemap/tui/shared/app.h"
#include "safemap/tui/widgets/list.h"

typedef enum { SETUP_ROLES, SETUP_STATES, SETUP_HORIZON } SetupStage;

typedef struct {
    SetupStage stage;
    bool waiting;
    int columns[LOG_ROLES], found[LOG_ROLES]; /* as chosen, and as the headers had it */
    bool touched[LOG_ROLES];
    bool wide;
    DateOrder date_order;
    int first_step;
    ListState list;
    char *headers; /* that `columns` refers to */
    Names states;
    Ints kinds;            /* of each state: living, unsafe or goal */
    Doubles entered, left; /* samples, by state */
    Text numbers[2];       /* the horizon and the threshold, as typed */
    bool typed[2];
} SetupState;

extern const View SETUP_VIEW;

static inline SetupState *setup_of(const App *app) {
    return app_view_state(app, &SETUP_VIEW);
}

typedef struct {
    const char *title, *guide;
    void (*enter)(App *app);
    int (*count)(const App *app);
    void (*draw)(App *app, Rect area);
    void (*change)(App *app, int direction);
    bool (*type)(App *app, int key); /* false if the key means nothing here */
    void (*confirm)(App *app);
} SetupPage;

extern const SetupPage SETUP_ROLES_PAGE, SETUP_STATES_PAGE, SETUP_HORIZON_PAGE;

void setup_go_to(App *app, SetupStage stage);
/* The answer comes to the view's take_event. */
void setup_load(App *app, const Inputs *inputs);
/* Keeps the ticks, by name, for a new system. */
void setup_take_states(App *app, SessionEvent event);

#endif
