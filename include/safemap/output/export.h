/* Solves a workspace, and writes it in one of the export formats. */
#ifndef SAFEMAP_OUTPUT_EXPORT_H
#define SAFEMAP_OUTPUT_EXPORT_H

#include "safemap/analysis/state_order.h"
#include "safemap/exchange/export_progress.h"
#include "safemap/workspace/workspace.h"

typedef enum {
    EXPORT_POLICY,
    EXPORT_WORST_CASE,
    EXPORT_PRISM,
    EXPORT_DRN,
    EXPORT_SVG,
    EXPORT_HTML
} ExportKind;

extern const char *const EXPORT_NAMES[];

typedef struct {
    ExportKind kind;
    const char *path;         /* NULL for standard output; for PRISM, the stem of two files */
    StateOrder order;         /* of a report's heatmap */
    const Evidence *evidence; /* on δ; a pass on logs is shown only with it */
    ExportProgress progress;
    Strings hints; /* gains what to do with the result */
} Export;

static inline bool export_shows_verdict(ExportKind kind) {
    return kind == EXPORT_SVG || kind == EXPORT_HTML;
}

/* Never writes over a file that was loaded, and writes nothing if it fails or is called off. */
bool workspace_export(Workspace *workspace, Export *export, Error *error);
/* Fails if the path is one of the model's files or logs. */
bool workspace_check_output(const Workspace *workspace, const char *path, Error *error);

#endif
