#include "safemap/workspace/load_thread.h"

#include "safemap/analysis/memory_evidence.h"
#include "safemap/base/clock.h"
#include "safemap/base/path.h"
#include "safemap/base/thread_start.h"
#include "safemap/table/table.h"
#include "safemap/workspace/watch.h"

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

static const double PROGRESS_SECONDS = 0.1, FOLLOW_SECONDS = 0.2, STOP_SECONDS = 0.5;

struct LoadThread {
    pthread_t thread;
    pthread_mutex_t lock; /* over everything down to `news` */
    pthread_cond_t wake;
    int signal[2];
    Inputs *wanted;
    int requests;
    System *evidence_wanted_of;
    Settings evidence_settings;
    bool cancelled, holding, stopping, stopped;
    LoadNews news;
    /* The thread's own. */
    Loading *current, *loading;
    int current_request;
    uint64_t log_stamp; /* of the current one */
    bool previewed, following;
    int64_t published_lines;
    double last_progress, next_snapshot;
};

void preview_free(Preview *preview) {
    if (preview)
        log_file_free(&preview->file);
    free(preview);
}

/* Unlocks, and tells the user's loop. */
static void announce(LoadThread *load_thread) {
    pthread_mutex_unlock(&load_thread->lock);
    ssize_t ignored = write(load_thread->signal[1], "", 1); /* a full pipe already says it */
    (void)ignored;
}

static void publish_preview(LoadThread *load_thread) {
    load_thread->previewed = true;
    if (!load_thread->loading->files.count)
        return;
    Preview *preview = NEW(Preview, 1);
    LogFile *file = &preview->file;
    Error ignored;
    file->spec = log_spec_copy(&load_thread->loading->files.items[0]);
    if (!table_peek(file->spec.pattern, recipe_hints(file->spec.recipe), &file->layout, &ignored)) {
        preview_free(preview);
        return;
    }
    preview->has_holdout = load_thread->loading->options.holdout > 0;
    preview->understood =
        log_format_find(&file->format, &file->layout, file->spec.recipe, "", &ignored);
    pthread_mutex_lock(&load_thread->lock);
    preview_free(load_thread->news.preview);
    load_thread->news.preview = preview;
    announce(load_thread);
}

static bool keep_going(void *context, LogProgress progress) {
    LoadThread *load_thread = context;
    (void)progress;
    pthread_mutex_lock(&load_thread->lock);
    bool wanted = !load_thread->wanted && !load_thread->cancelled && !load_thread->stopping;
    pthread_mutex_unlock(&load_thread->lock);
    return wanted;
}

static bool report_progress(void *context, LogProgress progress) {
    LoadThread *load_thread = context;
    if (clock_now() > load_thread->last_progress + PROGRESS_SECONDS) {
        if (!load_thread->previewed && progress.lines)
            publish_preview(load_thread);
        load_thread->last_progress = clock_now();
        pthread_mutex_lock(&load_thread->lock);
        snprintf(load_thread->news.file, sizeof load_thread->news.file, "%s",
                 path_base(progress.file));
        load_thread->news.share = progress.share;
        load_thread->news.lines = progress.lines;
        announce(load_thread);
    }
    return keep_going(context, progress);
}

static void publish(LoadThread *load_thread, int request, System *system, const Error *error) {
    pthread_mutex_lock(&load_thread->lock);
    LoadNews *news = &load_thread->news;
    System *unseen = news->system;
    news->request = request;
    news->system = system;
    news->log_stamp = load_thread->log_stamp;
    news->failed = !system;
    news->error = *error;
    announce(load_thread);
    system_free(unseen);
}

static void discard(Loading *loading) {
    if (loading)
        loading_free(loading);
    free(loading);
}

static uint64_t stamp_of(const LogSpecs *files) {
    Strings paths = {0};
    ARRAY_EACH (file, *files)
        ARRAY_PUSH(paths, string_copy(file->pattern));
    uint64_t stamp = watch_stamp(&paths);
    strings_free(&paths);
    return stamp;
}

static void load(LoadThread *load_thread, const Inputs *inputs, int request) {
    Loading *fresh = load_thread->loading = NEW(Loading, 1), *old = load_thread->current;
    System *system = NULL;
    Error error = {""};
    load_thread->previewed = false;
    load_thread->last_progress = clock_now();
    bool begun = loading_begin(fresh, inputs, LOGS_LIVE, &error);
    uint64_t stamp = stamp_of(&fresh->files);
    bool reuse =
        begun && old && old->logs && log_set_matches(old->logs, &fresh->files, &fresh->options);
    if (begun)
        fresh->logs = reuse ? old->logs : log_set_open(&fresh->files, &fresh->options);
    if (begun &&
        (reuse || loading_read(fresh->logs, inputs->follow, report_progress, load_thread, &error)))
        system = loading_snapshot(fresh, &error);
    if (begun && !load_thread->previewed && !inputs->model_path)
        publish_preview(load_thread);
    if (reuse)
        (system ? old : fresh)->logs = NULL;
    if (system) {
        load_thread->current = fresh;
        load_thread->current_request = request;
        load_thread->log_stamp = stamp;
        load_thread->following = inputs->follow && fresh->files.count;
        load_thread->published_lines = log_set_progress(fresh->logs).lines;
    }
    publish(load_thread, request, system, &error);
    discard(system ? old : fresh);
}

/* NULL if it was cancelled. */
static Evidence *gather_evidence(LoadThread *load_thread, const System *system,
                                 const Settings *settings) {
    Error error;
    Drift drift;
    if (!load_thread->current || !load_thread->current->logs) {
        drift = drift_unavailable("the logs are no longer open; type :reload");
    } else if (!loading_find_drift(load_thread->current, system, settings, keep_going, load_thread,
                                   &drift, &error) &&
               !keep_going(load_thread, (LogProgress){0})) {
        drift_free(&drift);
        return NULL;
    }
    if (system->logs.earlier.amounts.count) {
        Drift recent = drift_while_following(system, settings);
        drift_keep_greater(&drift, &recent);
    }
    drift_add_memory(&drift, system, settings);
    Evidence *evidence = evidence_new(drift);
    evidence_compare_with_model(evidence, system, *settings);
    return evidence;
}

static void look_for_evidence(LoadThread *load_thread, System *system, const Settings *settings) {
    Evidence *evidence = gather_evidence(load_thread, system, settings);
    pthread_mutex_lock(&load_thread->lock);
    evidence_free(load_thread->news.evidence);
    load_thread->news.evidence = evidence;
    load_thread->news.evidence_of = system;
    announce(load_thread);
    system_free(system);
}

/* An update waits until the last answer has been taken and put to use. */
static bool may_update(LoadThread *load_thread) {
    pthread_mutex_lock(&load_thread->lock);
    bool may = !load_thread->holding && !load_thread->news.system && !load_thread->news.failed;
    pthread_mutex_unlock(&load_thread->lock);
    return may;
}

/* True if more rows came, so that there may be more at once. */
static bool follow(LoadThread *load_thread) {
    Loading *current = load_thread->current;
    Error error = {""};
    int64_t before = log_set_progress(current->logs).lines;
    if (!loading_read(current->logs, true, keep_going, load_thread, &error)) {
        if (!keep_going(load_thread, (LogProgress){0}))
            return false;
        load_thread->following = false;
        log_set_close(current->logs);
        current->logs = NULL;
        publish(load_thread, load_thread->current_request, NULL, &error);
        return false;
    }
    int64_t lines = log_set_progress(current->logs).lines;
    double began = clock_now();
    if (lines != load_thread->published_lines && began >= load_thread->next_snapshot &&
        may_update(load_thread)) {
        load_thread->published_lines = lines;
        publish(load_thread, load_thread->current_request, loading_snapshot(current, &error),
                &error);
        load_thread->next_snapshot = clock_now() + fmax(FOLLOW_SECONDS, 4 * (clock_now() - began));
    }
    return lines != before;
}

static void wait_for(LoadThread *load_thread, double seconds) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    long nanoseconds = until.tv_nsec + (long)(seconds * 1e9);
    until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    pthread_cond_timedwait(&load_thread->wake, &load_thread->lock, &until);
}

static void drop_inputs(Inputs *inputs) {
    if (inputs)
        inputs_free(inputs);
    free(inputs);
}

static void *run(void *context) {
    LoadThread *load_thread = context;
    bool more = false;
    pthread_mutex_lock(&load_thread->lock);
    while (!load_thread->stopping) {
        if (!load_thread->wanted && !load_thread->evidence_wanted_of && !load_thread->following)
            pthread_cond_wait(&load_thread->wake, &load_thread->lock);
        else if (!load_thread->wanted && !load_thread->evidence_wanted_of && !more)
            wait_for(load_thread, FOLLOW_SECONDS);
        Inputs *inputs = load_thread->wanted;
        System *system = inputs ? NULL : load_thread->evidence_wanted_of;
        Settings settings = load_thread->evidence_settings;
        int request = load_thread->requests;
        load_thread->wanted = NULL;
        load_thread->evidence_wanted_of = inputs ? load_thread->evidence_wanted_of : NULL;
        load_thread->cancelled = false;
        pthread_mutex_unlock(&load_thread->lock);
        if (inputs)
            load(load_thread, inputs, request);
        else if (system)
            look_for_evidence(load_thread, system, &settings);
        more = !inputs && load_thread->following && follow(load_thread);
        drop_inputs(inputs);
        pthread_mutex_lock(&load_thread->lock);
    }
    load_thread->stopped = true;
    pthread_cond_broadcast(&load_thread->wake);
    pthread_mutex_unlock(&load_thread->lock);
    return NULL;
}

LoadThread *load_thread_start(void) {
    LoadThread *load_thread = NEW(LoadThread, 1);
    if (pipe(load_thread->signal) != 0) {
        free(load_thread);
        return NULL;
    }
    fcntl(load_thread->signal[0], F_SETFL, O_NONBLOCK);
    fcntl(load_thread->signal[1], F_SETFL, O_NONBLOCK);
    pthread_mutex_init(&load_thread->lock, NULL);
    pthread_cond_init(&load_thread->wake, NULL);
    bool failed = !thread_start(&load_thread->thread, STACK_LARGE, run, load_thread);
    if (failed)
        free(load_thread);
    return failed ? NULL : load_thread;
}

int load_thread_descriptor(const LoadThread *load_thread) {
    return load_thread->signal[0];
}

/* Unlocks, and tells the thread. */
static void unlock_and_wake(LoadThread *load_thread) {
    pthread_cond_broadcast(&load_thread->wake);
    pthread_mutex_unlock(&load_thread->lock);
}

int load_thread_request(LoadThread *load_thread, const Inputs *inputs) {
    pthread_mutex_lock(&load_thread->lock);
    drop_inputs(load_thread->wanted);
    load_thread->wanted = NEW(Inputs, 1);
    inputs_copy(load_thread->wanted, inputs);
    load_thread->news.lines = 0;
    load_thread->news.share = -1;
    load_thread->news.file[0] = '\0';
    int request = ++load_thread->requests;
    unlock_and_wake(load_thread);
    return request;
}

void load_thread_request_evidence(LoadThread *load_thread, System *system,
                                  const Settings *settings) {
    pthread_mutex_lock(&load_thread->lock);
    system_free(load_thread->evidence_wanted_of);
    load_thread->evidence_wanted_of = system_hold(system);
    load_thread->evidence_settings = *settings;
    unlock_and_wake(load_thread);
}

void load_thread_hold_updates(LoadThread *load_thread, bool holding) {
    pthread_mutex_lock(&load_thread->lock);
    load_thread->holding = holding;
    pthread_mutex_unlock(&load_thread->lock);
}

void load_thread_cancel(LoadThread *load_thread) {
    pthread_mutex_lock(&load_thread->lock);
    load_thread->cancelled = true;
    unlock_and_wake(load_thread);
}

void load_thread_take_news(LoadThread *load_thread, LoadNews *news) {
    char drained[256];
    while (read(load_thread->signal[0], drained, sizeof drained) > 0) {
    }
    pthread_mutex_lock(&load_thread->lock);
    *news = load_thread->news;
    load_thread->news.system = NULL;
    load_thread->news.failed = false;
    load_thread->news.preview = NULL;
    load_thread->news.evidence = NULL;
    load_thread->news.evidence_of = NULL;
    pthread_mutex_unlock(&load_thread->lock);
}

void load_thread_stop(LoadThread *load_thread) {
    if (!load_thread)
        return;
    pthread_mutex_lock(&load_thread->lock);
    load_thread->stopping = true;
    pthread_cond_broadcast(&load_thread->wake);
    wait_for(load_thread, STOP_SECONDS);
    bool stopped = load_thread->stopped;
    pthread_mutex_unlock(&load_thread->lock);
    if (!stopped)
        return;
    pthread_join(load_thread->thread, NULL);
    drop_inputs(load_thread->wanted);
    system_free(load_thread->evidence_wanted_of);
    system_free(load_thread->news.system);
    preview_free(load_thread->news.preview);
    evidence_free(load_thread->news.evidence);
    discard(load_thread->current);
    close(load_thread->signal[0]);
    close(load_thread->signal[1]);
    free(load_thread);
}
