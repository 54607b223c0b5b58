/* `:export`, which runs in the background. The shell holds at most one export at a time. */
#ifndef SAFEMAP_TUI_EXPORTING_H
#define SAFEMAP_TUI_EXPORTING_H

#include "safemap/output/export_thread.h"
#include "safemap/tui/shared/app.h"

/* How often the loop must call exporting_update while an export is under way. */
enum { EXPORTING_MS = 50 };

/* A zeroed one is idle. */
typedef struct {
    ExportThread *thread; /* NULL unless an export is under way */
    char *path;
    const System *awaited; /* whose evidence the thread waits for, or NULL; it is only compared */
    Settings settings;     /* that the export was asked under */
    bool quit_waits;       /* for it to end */
    int quit_serial;       /* of the latest change, when quitting was asked for */
    char *parting;         /* to be printed once the screen is gone */
} Exporting;

void exporting_begin(Exporting *exporting, App *app, ExportKind kind, const char *path);
/* Moves the export on, and tells how it ended. It holds back the first wish to quit until then.
   True when it has just ended. */
bool exporting_update(Exporting *exporting, App *app, bool *quitting);
/* False if there is none to call off. */
bool exporting_cancel(Exporting *exporting);
/* Takes a line from the bottom of the area while an export is under way. */
void exporting_draw(const Exporting *exporting, Rect *area);
/* After the terminal is closed: calls off what is unfinished, and says so. */
void exporting_close(Exporting *exporting);

#endif
