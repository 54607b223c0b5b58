/* The pages of the set-up screen. Each is a list, whose selected line is app->setup.list.at. */
#ifndef SAFEMAP_TUI_SETUP_H
#define SAFEMAP_TUI_SETUP_H

#include "safemap/tui/app.h"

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
/* The answer comes to setup_take_event. */
void setup_load(App *app, const Inputs *inputs);

#endif
