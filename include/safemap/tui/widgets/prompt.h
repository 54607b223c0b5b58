/* The line on which commands and searches are typed. */
#ifndef SAFEMAP_TUI_WIDGETS_PROMPT_H
#define SAFEMAP_TUI_WIDGETS_PROMPT_H

#include "safemap/tui/widgets/canvas.h"
#include "safemap/tui/widgets/terminal.h"

typedef void (*Completer)(const char *line, Strings *candidates);

/* A zeroed prompt is closed. */
typedef struct {
    char kind; /* ':' or '/'; 0 when closed */
    Text line;
    size_t cursor;
    Strings history[2];
    size_t recalled;
    Strings candidates; /* whole lines, while Tab goes round them */
    size_t candidate;
} Prompt;

void prompt_open(Prompt *prompt, char kind, const char *text);
/* True when the line has been entered; it is then in `line`, and the prompt is closed. */
bool prompt_handle(Prompt *prompt, Input input, Completer completer);
/* Uses the area's last row, and the one above it for candidates. Places the terminal's cursor. */
void prompt_draw(const Prompt *prompt, Rect area);
void prompt_free(Prompt *prompt);

#endif
