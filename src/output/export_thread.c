#include "safemap/output/export_thread.h"

#include "safemap/base/thread_start.h"
#include "safemap/output/reproduce.h"

#include <pthread.h>

struct ExportThread {
    pthread_t thread;
    bool running;
    atomic_bool done; /* until then, a running thread owns all below but the export's progress */
    System *system;
    Inputs inputs;
    Workspace workspace;
    Evidence *evidence;
    char *path;
    Export export;
    bool written;
    Error error;
};

ExportThread *export_thread_new(const Workspace *workspace, ExportKind kind, const char *path,
                                StateOrder order) {
    ExportThread *thread = NEW(ExportThread, 1);
    thread->system = system_hold(workspace->system);
    reproduce_inputs(workspace, &thread->inputs);
    history_copy(&thread->workspace.history, &workspace->history);
    thread->export.kind = kind;
    thread->export.path = thread->path = string_copy(path);
    thread->export.order = order;
    export_goes_on(&thread->export.progress, "solving", 0);
    error_set(&thread->error, NOWHERE, "the export was called off");
    return thread;
}

static void *run(void *context) {
    ExportThread *thread = context;
    Workspace *workspace = &thread->workspace;
    size_t lost = 0;
    workspace_adopt(workspace, thread->system, &thread->inputs, &lost, &thread->error);
    thread->system = NULL;
    thread->written =
        workspace->question && workspace_export(workspace, &thread->export, &thread->error);
    workspace_free(workspace);
    thread->done = true;
    return NULL;
}

/* Only what it says of δ. */
static Evidence *copy_drift(const Evidence *evidence) {
    if (!evidence)
        return NULL;
    Drift drift = {.failure = string_copy(evidence->drift.failure)};
    ARRAY_EACH (finding, evidence->drift.findings)
        ARRAY_PUSH(drift.findings, *finding);
    strings_append(&drift.part_names, &evidence->drift.part_names);
    return evidence_new(drift);
}

void export_thread_start(ExportThread *thread, const Evidence *evidence) {
    thread->export.evidence = thread->evidence = copy_drift(evidence);
    thread->running = thread_start(&thread->thread, STACK_LARGE, run, thread);
    if (thread->running)
        return;
    error_set(&thread->error, NOWHERE,
              "cannot start a thread to export with; raise the limit on processes");
    thread->done = true;
}

ExportProgress *export_thread_progress(ExportThread *thread) {
    return &thread->export.progress;
}

bool export_thread_is_done(const ExportThread *thread) {
    return thread->done;
}

bool export_thread_end(ExportThread *thread, Strings *hints, Error *error) {
    thread->export.progress.cancelled = true;
    if (thread->running)
        pthread_join(thread->thread, NULL);
    bool written = thread->written;
    if (written)
        strings_append(hints, &thread->export.hints);
    else
        *error = thread->error;
    strings_free(&thread->export.hints);
    workspace_free(&thread->workspace);
    system_free(thread->system);
    inputs_free(&thread->inputs);
    evidence_free(thread->evidence);
    free(thread->path);
    free(thread);
    return written;
}
