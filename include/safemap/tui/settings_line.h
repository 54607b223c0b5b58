/* The header's line of sliders and choices. */
#ifndef SAFEMAP_TUI_SETTINGS_LINE_H
#define SAFEMAP_TUI_SETTINGS_LINE_H

#include "safemap/tui/shared/app.h"

void settings_line_draw(App *app, Rect line);

#endif
