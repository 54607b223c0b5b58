/* How other views send the user to the rows of a log. */
#ifndef SAFEMAP_TUI_VIEWS_ROWS_H
#define SAFEMAP_TUI_VIEWS_ROWS_H

#include "safemap/tui/shared/app.h"

void rows_show(App *app);
/* Shows the rows of the logs behind a cell; a step of UNKNOWN stands for all. */
void rows_show_cell(App *app, Cell cell, int action);
void rows_show_selected(App *app, int which);
void rows_show_line(App *app, int file, long line);

/* For the views in which a cell is selected. */
extern const Binding CELL_ROWS_BINDINGS[];

#endif
