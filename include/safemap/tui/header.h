/* The lines above every view: tabs, settings, verdict and advice. */
#ifndef SAFEMAP_TUI_HEADER_H
#define SAFEMAP_TUI_HEADER_H

#include "safemap/tui/shared/app.h"

void header_draw(App *app, Rect *area);

#endif
