/* The line on which commands and searches are typed. */
#ifndef SAFEMAP_TUI_WIDGETS_PROMPT_H
#define SAFEMAP_TUI_WIDGETS_PROMPT_H

#include "safemap/tui/widgets/canvas.h"
#include "safemap/tui/widgets/terminal.h"

typedef void (*Completer)(const char *line, Strings *candidates);

/* Takes the line that was entered. It may ask again. */
typedef void (*Answerer)(void *context, const char *line);

enum { PROMPT_ASKING = '?' };

/* A zeroed prompt is closed. */
typedef struct {
    char kind; /* ':', '/' or PROMPT_ASKING; 0 when closed */
    struct {
        const char *label;
        Answerer answer;
        void *context;
    } asking;
    Text line;
    size_t cursor;
    Strings history[3];
    size_t recalled;
    Strings candidates; /* whole lines, while Tab goes round them */
    size_t candidate;
} Prompt;

void prompt_open(Prompt *prompt, char kind, const char *text);
/* Asks for a value, which starts as `text`. */
void prompt_ask(Prompt *prompt, const char *label, const char *text, Answerer answer,
                void *context);
/* True when a command or a search has been entered; it is then in `line`, and the prompt is closed.
 */
bool prompt_handle(Prompt *prompt, Input input, Completer completer);
/* Uses the area's last row, and the one above it for candidates. Places the terminal's cursor. */
void prompt_draw(const Prompt *prompt, Rect area);
void prompt_free(Prompt *prompt);

#endif
