/* The panel that explains the selected cell, and its parts. */
#ifndef SAFEMAP_TUI_SHARED_CELL_PANEL_H
#define SAFEMAP_TUI_SHARED_CELL_PANEL_H

#include "safemap/tui/shared/app.h"

/* The selected cell and its risk, on one line. */
void cell_title_draw(const App *app, Rect line);
void cell_panel_draw(App *app, Rect area);
void cell_details_open(App *app, int which);
/* Each successor as seen, its interval, and in the worst case; by class if they are too many. */
void successors_draw(App *app, Rect area, const Backup *backup);
/* Of the panel beside a heatmap; 0 if there is no room for one. */
int panel_width(Rect area);

#endif
