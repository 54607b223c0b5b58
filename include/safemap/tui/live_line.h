/* The header's line on followed logs. */
#ifndef SAFEMAP_TUI_LIVE_LINE_H
#define SAFEMAP_TUI_LIVE_LINE_H

#include "safemap/tui/shared/app.h"

void live_line_draw(App *app, Rect line);

#endif
