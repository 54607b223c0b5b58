/* Runs a lesson beside the real views. */
#ifndef SAFEMAP_TUI_LESSON_PANEL_H
#define SAFEMAP_TUI_LESSON_PANEL_H

#include "safemap/tui/shared/app.h"

/* Sets the step up, and notices when it is done. */
void lesson_panel_update(App *app);
void lesson_panel_draw(App *app, Rect *area);

extern const Binding LESSON_BINDINGS[];

#endif
