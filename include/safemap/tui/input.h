/* Sends keys and the mouse to whatever has the user's attention. */
#ifndef SAFEMAP_TUI_INPUT_H
#define SAFEMAP_TUI_INPUT_H

#include "safemap/tui/shared/app.h"

/* The lesson's, the view's, the settings', the general one, and NULL. */
enum { MOST_TABLES = MOST_VIEW_TABLES + 4 };

void input_handle(App *app, Input input);
/* The tables in force, most particular first; ends with NULL. */
void input_tables(const App *app, const Binding *tables[MOST_TABLES]);

#endif
