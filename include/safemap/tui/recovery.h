/* Keeps the unsaved work in the state folder, and offers what an earlier application left there. */
#ifndef SAFEMAP_TUI_RECOVERY_H
#define SAFEMAP_TUI_RECOVERY_H

#include "safemap/tui/shared/app.h"

/* Once the session is open. The offer, if there is one, is then on the screen. */
void recovery_open(App *app);
/* The first load must wait for the answer, as a recovery starts from other inputs. */
bool recovery_holds_loading(const App *app);
/* After each round of events and keys. */
void recovery_update(App *app, bool had_input);
/* Whether it must be updated again soon, to learn how a write went. */
bool recovery_is_waiting(const App *app);
void recovery_note_save(App *app, const char *path);
/* For :recover. */
void recovery_offer(App *app);
/* The record stays only if `interrupted`. True if it does, and holds the latest work. */
bool recovery_close(App *app, bool interrupted);

#endif
