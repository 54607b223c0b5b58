/* Writes the settings and the policy's edits as a model file that extends the loaded one. */
#ifndef SAFEMAP_WORKSPACE_SAVE_H
#define SAFEMAP_WORKSPACE_SAVE_H

#include "safemap/workspace/workspace.h"

/* Atomic, and never over a file that a person wrote or changed. Logs that came through a pipe
   are saved beside it, as counts. */
bool workspace_save(Workspace *workspace, const char *path, Error *error);
/* Whether the file is as workspace_save left it. */
bool save_is_ours(const char *path);

#endif
