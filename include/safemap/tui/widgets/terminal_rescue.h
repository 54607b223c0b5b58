/* Gives the terminal back without ncurses, which a signal handler or a second thread may not use.
 */
#ifndef SAFEMAP_TUI_WIDGETS_TERMINAL_RESCUE_H
#define SAFEMAP_TUI_WIDGETS_TERMINAL_RESCUE_H

#include <stdbool.h>

#define MOUSE_REPORTS_OFF "\033[?1006l\033[?1002l\033[?1000l"

/* Notes the terminal's modes, before they are changed. Its description must be the current one. */
void terminal_rescue_prepare(int descriptor, bool mouse);
/* For when the terminal has been given back in the ordinary way. */
void terminal_rescue_cancel(void);
/* Does nothing unless it is prepared. What is written to the descriptor afterwards is dropped. */
void terminal_rescue(void);

#endif
