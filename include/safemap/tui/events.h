/* Passes the session's news on to the screen. */
#ifndef SAFEMAP_TUI_EVENTS_H
#define SAFEMAP_TUI_EVENTS_H

#include "safemap/tui/shared/app.h"

void events_poll(App *app);

#endif
