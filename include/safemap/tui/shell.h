/* The state of what surrounds the views, and the making and freeing of all state. */
#ifndef SAFEMAP_TUI_SHELL_H
#define SAFEMAP_TUI_SHELL_H

#include "safemap/tui/exporting.h"
#include "safemap/tui/lesson_progress.h"
#include "safemap/tui/shared/app.h"

/* The steps of a setting that were last taken in one direction. A zeroed record has none. */
typedef struct {
    ARRAY(double) left; /* the values, oldest first */
    int direction;
    double reached;
} Stepping;

typedef struct Shell {
    LessonProgress lesson;
    Workspace judge; /* of the last :certify */
    Exporting exporting;
    struct Recovery *recovery;
    char *saved_path;
    char *advice;     /* in the header; it stays while the next is being solved */
    bool has_advised; /* on this model */
    Strings notes;
    unsigned notes_revision;
    Stepping steppings[LIVE_SETTINGS];
    const View *set_up; /* the view that was shown for want of a question; NULL if none was */
    bool help_wanted;   /* the help lists the keys and commands, so they ask for it through this */
    bool confirming_quit, quitting;
    bool ever_loaded, failed;
    Error failure;
} Shell;

/* Its session has yet to be opened. */
App *shell_open(void);
/* Forgets what belonged to the last model. */
void shell_reset(App *app);
void shell_ask_to_quit(App *app);
/* Whether a reopened set-up has, for now, no place for some policy edits. */
bool shell_edits_are_set_aside(const App *app);
Unsaved shell_unsaved(const App *app);
/* What quitting would lose, as the start of the question. */
const char *shell_unsaved_work(const App *app);
void shell_close(App *app);

#endif
