/* The terminal: taking it over and giving it back, signals, keys and the mouse. */
#ifndef SAFEMAP_TUI_WIDGETS_TERMINAL_H
#define SAFEMAP_TUI_WIDGETS_TERMINAL_H

#include "safemap/base/error.h"

#include <curses.h>

enum { KEY_ESCAPE = 27, KEY_RETURN = '\n', KEY_TAB = '\t' };
#define CONTROL(letter) ((letter)&0x1F)

typedef enum {
    INPUT_NONE,
    INPUT_KEY,
    INPUT_TEXT,
    INPUT_PRESS,
    INPUT_DRAG,
    INPUT_RELEASE,
    INPUT_WHEEL
} InputKind;

typedef struct {
    InputKind kind;
    int key; /* ASCII or KEY_...; a character beyond ASCII for INPUT_TEXT; ±1 for the wheel */
    int x, y;
} Input;

typedef struct {
    bool input, resized, other;
    int fatal_signal; /* SIGHUP too when the terminal has gone */
} Wakening;

bool terminal_open(Error *error);
/* Sleeps until there is input or a signal, one of the two other descriptors (-1 for none) is
   readable, or the time is up. Ctrl-Z is dealt with here. */
Wakening terminal_wait(int first, int second, int milliseconds);
/* INPUT_NONE when nothing more is waiting. */
Input terminal_read(void);
/* Safe to call at any time, and again. */
void terminal_close(void);

#endif
