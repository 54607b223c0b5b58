/* Writes what has been solved in one of the export formats. */
#ifndef SAFEMAP_OUTPUT_EXPORT_H
#define SAFEMAP_OUTPUT_EXPORT_H

#include "safemap/workspace/workspace.h"

typedef enum { EXPORT_POLICY, EXPORT_WORST_CASE, EXPORT_PRISM, EXPORT_DRN, EXPORT_SVG } ExportKind;

extern const char *const EXPORT_NAMES[];

/* `path` may be NULL for standard output, except for PRISM, where it is the stem of two files.
   Never writes over a file that was loaded. Adds to `hints` what to do with the result. The
   evidence on δ may be NULL. */
bool workspace_export(Workspace *workspace, const Evidence *evidence, ExportKind kind,
                      const char *path, Strings *hints, Error *error);
/* Fails if the path is one of the model's files or logs. */
bool workspace_check_output(const Workspace *workspace, const char *path, Error *error);

#endif
