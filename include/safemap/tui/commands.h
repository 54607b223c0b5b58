/* The `:` commands. */
#ifndef SAFEMAP_TUI_COMMANDS_H
#define SAFEMAP_TUI_COMMANDS_H

#include "safemap/tui/shared/app.h"

/* The shell's commands and the views', in the order of the help; NULL after the last. */
const ColonCommand *command_at(size_t at);
/* The command that starts the line, or NULL; `rest` is what follows its name. */
const ColonCommand *command_find(const char *line, const char **rest);
/* Takes a word, and the spaces or = after it, off `rest`. */
char *command_next_word(const char **rest);
void command_run(App *app, const char *line);
void command_help(Strings *lines);

#endif
