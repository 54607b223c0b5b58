/* Puts a frame together. */
#ifndef SAFEMAP_TUI_SCREEN_H
#define SAFEMAP_TUI_SCREEN_H

#include "safemap/tui/shared/app.h"

void screen_draw(App *app);

#endif
