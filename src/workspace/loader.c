#include "safemap/workspace/loader.h"

#include "safemap/base/clock.h"
#include "safemap/base/path.h"
#include "safemap/table/table.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

static const double PROGRESS_SECONDS = 0.1, FOLLOW_SECONDS = 0.2, STOP_SECONDS = 0.5;

struct Loader {
    pthread_t thread;
    pthread_mutex_t lock; /* over everything down to `news` */
    pthread_cond_t wake;
    int signal[2];
    Inputs *wanted;
    int requests;
    System *to_weigh;
    Settings weigh_settings;
    bool cancelled, holding, stopping, stopped;
    LoaderNews news;
    /* The thread's own. */
    Loading *current, *loading;
    int current_request;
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
static void announce(Loader *loader) {
    pthread_mutex_unlock(&loader->lock);
    ssize_t ignored = write(loader->signal[1], "", 1); /* a full pipe already says it */
    (void)ignored;
}

static void publish_preview(Loader *loader) {
    loader->previewed = true;
    if (!loader->loading->files.count)
        return;
    Preview *preview = NEW(Preview, 1);
    LogFile *file = &preview->file;
    Error ignored;
    file->spec = log_spec_copy(&loader->loading->files.items[0]);
    if (!table_peek(file->spec.pattern, &file->spec.columns, &file->layout, &ignored)) {
        preview_free(preview);
        return;
    }
    preview->understood = log_format_find(&file->format, &file->layout, &file->spec, "", &ignored);
    pthread_mutex_lock(&loader->lock);
    preview_free(loader->news.preview);
    loader->news.preview = preview;
    announce(loader);
}

static bool keep_going(void *context, LogProgress progress) {
    Loader *loader = context;
    (void)progress;
    pthread_mutex_lock(&loader->lock);
    bool wanted = !loader->wanted && !loader->cancelled && !loader->stopping;
    pthread_mutex_unlock(&loader->lock);
    return wanted;
}

static bool report_progress(void *context, LogProgress progress) {
    Loader *loader = context;
    if (clock_now() > loader->last_progress + PROGRESS_SECONDS) {
        if (!loader->previewed && progress.lines)
            publish_preview(loader);
        loader->last_progress = clock_now();
        pthread_mutex_lock(&loader->lock);
        snprintf(loader->news.file, sizeof loader->news.file, "%s", path_base(progress.file));
        loader->news.share = progress.share;
        loader->news.lines = progress.lines;
        announce(loader);
    }
    return keep_going(context, progress);
}

static void publish(Loader *loader, int request, System *system, const Error *error) {
    pthread_mutex_lock(&loader->lock);
    LoaderNews *news = &loader->news;
    System *unseen = news->system;
    news->request = request;
    news->system = system;
    news->failed = !system;
    news->error = *error;
    announce(loader);
    system_free(unseen);
}

static void discard(Loading *loading) {
    if (loading)
        loading_free(loading);
    free(loading);
}

static void load(Loader *loader, const Inputs *inputs, int request) {
    Loading *fresh = loader->loading = NEW(Loading, 1), *old = loader->current;
    System *system = NULL;
    Error error = {""};
    loader->previewed = false;
    loader->last_progress = clock_now();
    bool begun = loading_begin(fresh, inputs, LOGS_LIVE, &error);
    bool reuse =
        begun && old && old->logs && log_set_matches(old->logs, &fresh->files, &fresh->options);
    if (begun)
        fresh->logs = reuse ? old->logs : log_set_open(&fresh->files, &fresh->options);
    if (begun &&
        (reuse || loading_read(fresh->logs, inputs->follow, report_progress, loader, &error)))
        system = loading_snapshot(fresh, &error);
    if (begun && !loader->previewed && !inputs->model_path)
        publish_preview(loader);
    if (reuse)
        (system ? old : fresh)->logs = NULL;
    if (system) {
        loader->current = fresh;
        loader->current_request = request;
        loader->following = inputs->follow && fresh->files.count;
        loader->published_lines = log_set_progress(fresh->logs).lines;
    }
    publish(loader, request, system, &error);
    discard(system ? old : fresh);
}

/* NULL if it was cancelled. */
static Evidence *gather_evidence(Loader *loader, const System *system, const Settings *settings) {
    Error error;
    Drift drift;
    if (!loader->current || !loader->current->logs) {
        drift = drift_unavailable("the logs are no longer open; type :reload");
    } else if (!loading_find_drift(loader->current, system, settings, keep_going, loader, &drift,
                                   &error) &&
               !keep_going(loader, (LogProgress){0})) {
        drift_free(&drift);
        return NULL;
    }
    if (system->logs.earlier.amounts.count) {
        Drift recent = drift_while_following(system, settings);
        drift_keep_greater(&drift, &recent);
    }
    Evidence *evidence = evidence_new(drift);
    evidence_compare_with_model(evidence, system, *settings);
    return evidence;
}

static void weigh(Loader *loader, System *system, const Settings *settings) {
    Evidence *evidence = gather_evidence(loader, system, settings);
    pthread_mutex_lock(&loader->lock);
    evidence_free(loader->news.evidence);
    loader->news.evidence = evidence;
    loader->news.evidence_of = system;
    announce(loader);
    system_free(system);
}

/* An update waits until the last answer has been taken and put to use. */
static bool may_update(Loader *loader) {
    pthread_mutex_lock(&loader->lock);
    bool may = !loader->holding && !loader->news.system && !loader->news.failed;
    pthread_mutex_unlock(&loader->lock);
    return may;
}

/* True if more rows came, so that there may be more at once. */
static bool follow(Loader *loader) {
    Loading *current = loader->current;
    Error error = {""};
    int64_t before = log_set_progress(current->logs).lines;
    if (!loading_read(current->logs, true, keep_going, loader, &error)) {
        if (!keep_going(loader, (LogProgress){0}))
            return false;
        loader->following = false;
        log_set_close(current->logs);
        current->logs = NULL;
        publish(loader, loader->current_request, NULL, &error);
        return false;
    }
    int64_t lines = log_set_progress(current->logs).lines;
    double began = clock_now();
    if (lines != loader->published_lines && began >= loader->next_snapshot && may_update(loader)) {
        loader->published_lines = lines;
        publish(loader, loader->current_request, loading_snapshot(current, &error), &error);
        loader->next_snapshot = clock_now() + fmax(FOLLOW_SECONDS, 4 * (clock_now() - began));
    }
    return lines != before;
}

static void wait_for(Loader *loader, double seconds) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    long nanoseconds = until.tv_nsec + (long)(seconds * 1e9);
    until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    pthread_cond_timedwait(&loader->wake, &loader->lock, &until);
}

static void drop_inputs(Inputs *inputs) {
    if (inputs)
        inputs_free(inputs);
    free(inputs);
}

static void *run(void *context) {
    Loader *loader = context;
    bool more = false;
    pthread_mutex_lock(&loader->lock);
    while (!loader->stopping) {
        if (!loader->wanted && !loader->to_weigh && !loader->following)
            pthread_cond_wait(&loader->wake, &loader->lock);
        else if (!loader->wanted && !loader->to_weigh && !more)
            wait_for(loader, FOLLOW_SECONDS);
        Inputs *inputs = loader->wanted;
        System *system = inputs ? NULL : loader->to_weigh;
        Settings settings = loader->weigh_settings;
        int request = loader->requests;
        loader->wanted = NULL;
        loader->to_weigh = inputs ? loader->to_weigh : NULL;
        loader->cancelled = false;
        pthread_mutex_unlock(&loader->lock);
        if (inputs)
            load(loader, inputs, request);
        else if (system)
            weigh(loader, system, &settings);
        more = !inputs && loader->following && follow(loader);
        drop_inputs(inputs);
        pthread_mutex_lock(&loader->lock);
    }
    loader->stopped = true;
    pthread_cond_broadcast(&loader->wake);
    pthread_mutex_unlock(&loader->lock);
    return NULL;
}

Loader *loader_start(void) {
    Loader *loader = NEW(Loader, 1);
    if (pipe(loader->signal) != 0) {
        free(loader);
        return NULL;
    }
    fcntl(loader->signal[0], F_SETFL, O_NONBLOCK);
    fcntl(loader->signal[1], F_SETFL, O_NONBLOCK);
    pthread_mutex_init(&loader->lock, NULL);
    pthread_cond_init(&loader->wake, NULL);
    /* Signals are for the thread that owns the terminal. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int failed = pthread_create(&loader->thread, NULL, run, loader);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (failed)
        free(loader);
    return failed ? NULL : loader;
}

int loader_descriptor(const Loader *loader) {
    return loader->signal[0];
}

/* Unlocks, and tells the thread. */
static void rouse(Loader *loader) {
    pthread_cond_broadcast(&loader->wake);
    pthread_mutex_unlock(&loader->lock);
}

int loader_request(Loader *loader, const Inputs *inputs) {
    pthread_mutex_lock(&loader->lock);
    drop_inputs(loader->wanted);
    loader->wanted = NEW(Inputs, 1);
    inputs_copy(loader->wanted, inputs);
    loader->news.lines = 0;
    loader->news.share = -1;
    loader->news.file[0] = '\0';
    int request = ++loader->requests;
    rouse(loader);
    return request;
}

void loader_request_evidence(Loader *loader, System *system, const Settings *settings) {
    pthread_mutex_lock(&loader->lock);
    system_free(loader->to_weigh);
    loader->to_weigh = system_hold(system);
    loader->weigh_settings = *settings;
    rouse(loader);
}

void loader_hold_updates(Loader *loader, bool holding) {
    pthread_mutex_lock(&loader->lock);
    loader->holding = holding;
    pthread_mutex_unlock(&loader->lock);
}

void loader_cancel(Loader *loader) {
    pthread_mutex_lock(&loader->lock);
    loader->cancelled = true;
    rouse(loader);
}

void loader_take_news(Loader *loader, LoaderNews *news) {
    char drained[256];
    while (read(loader->signal[0], drained, sizeof drained) > 0) {
    }
    pthread_mutex_lock(&loader->lock);
    *news = loader->news;
    loader->news.system = NULL;
    loader->news.failed = false;
    loader->news.preview = NULL;
    loader->news.evidence = NULL;
    loader->news.evidence_of = NULL;
    pthread_mutex_unlock(&loader->lock);
}

void loader_stop(Loader *loader) {
    if (!loader)
        return;
    pthread_mutex_lock(&loader->lock);
    loader->stopping = true;
    pthread_cond_broadcast(&loader->wake);
    wait_for(loader, STOP_SECONDS);
    bool stopped = loader->stopped;
    pthread_mutex_unlock(&loader->lock);
    if (!stopped)
        return;
    pthread_join(loader->thread, NULL);
    drop_inputs(loader->wanted);
    system_free(loader->to_weigh);
    system_free(loader->news.system);
    preview_free(loader->news.preview);
    evidence_free(loader->news.evidence);
    discard(loader->current);
    close(loader->signal[0]);
    close(loader->signal[1]);
    free(loader);
}
