/* The `:` commands. */
#ifndef SAFEMAP_TUI_COMMANDS_H
#define SAFEMAP_TUI_COMMANDS_H

#include "safemap/tui/app.h"

typedef enum {
    TAKES_NOTHING,
    TAKES_SETTING,
    TAKES_FILE,
    TAKES_EXPORT,
    TAKES_EXAMPLE,
    TAKES_VIEW
} Takes;

typedef struct {
    const char *name, *form, *help;
    void (*run)(App *app, const char *rest);
    Takes takes;
    bool needs_question;
} ColonCommand;

/* Ends with a NULL name. */
extern const ColonCommand COMMANDS[];

/* The command that starts the line, or NULL; `rest` is what follows its name. */
const ColonCommand *command_find(const char *line, const char **rest);
/* Takes a word, and the spaces or = after it, off `rest`. */
char *command_next_word(const char **rest);

#endif
