#include "safemap/workspace/record_thread.h"

#include "safemap/base/thread_start.h"

#include <pthread.h>

/* The rest between two writes spares the disk while a key is held. */
enum { REST_MS = 50, STOP_MS = 5000 };

typedef ARRAY(HeldRecord) HeldRecords;

struct RecordThread {
    pthread_t thread;
    bool started;
    pthread_mutex_t lock; /* over everything down to `failure` */
    pthread_cond_t wake;
    char *name;
    WorkSnapshot *snapshot;
    HeldRecords outdated;
    bool requested, working, stopping, stopped;
    Error failure;
    /* The thread's own. */
    HeldRecord held;
    bool pruned;
};

RecordThread *record_thread_new(void) {
    RecordThread *thread = NEW(RecordThread, 1);
    pthread_mutex_init(&thread->lock, NULL);
    pthread_cond_init(&thread->wake, NULL);
    return thread;
}

static void wait_until(RecordThread *thread, const bool *condition, long milliseconds) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    long nanoseconds = until.tv_nsec + milliseconds % 1000 * 1000000;
    until.tv_sec += milliseconds / 1000 + nanoseconds / 1000000000;
    until.tv_nsec = nanoseconds % 1000000000;
    while (!*condition && pthread_cond_timedwait(&thread->wake, &thread->lock, &until) == 0) {
    }
}

static bool store(RecordThread *thread, const char *name, const WorkSnapshot *snapshot,
                  Error *error) {
    if (!snapshot) {
        state_remove(&thread->held);
        return true;
    }
    if (!thread->pruned)
        state_prune();
    thread->pruned = true;
    char *text = work_snapshot_text(snapshot);
    bool ok = text ? state_write(name, text, &thread->held, error)
                   : FAIL(error, NOWHERE, "the edits are too many for a record");
    free(text);
    return ok;
}

/* It is called, and returns, with the lock held. */
static void meet_request(RecordThread *thread) {
    WorkSnapshot *snapshot = thread->snapshot;
    char *name = string_copy(thread->name);
    HeldRecords outdated = thread->outdated;
    Error failure = {""};
    thread->snapshot = NULL;
    thread->outdated = (HeldRecords){0};
    thread->requested = false;
    thread->working = true;
    pthread_mutex_unlock(&thread->lock);
    bool ok = store(thread, name, snapshot, &failure);
    for (; ok && outdated.count; outdated.count--)
        state_remove(&ARRAY_LAST(outdated));
    work_snapshot_free(snapshot);
    free(name);
    pthread_mutex_lock(&thread->lock);
    ARRAY_EACH (record, outdated)
        ARRAY_PUSH(thread->outdated, *record);
    ARRAY_FREE(outdated);
    thread->failure = failure;
    thread->working = false;
}

static void *run(void *context) {
    RecordThread *thread = context;
    pthread_mutex_lock(&thread->lock);
    while (thread->requested || !thread->stopping) {
        if (thread->requested) {
            meet_request(thread);
            wait_until(thread, &thread->stopping, REST_MS);
        } else {
            pthread_cond_wait(&thread->wake, &thread->lock);
        }
    }
    thread->stopped = true;
    pthread_cond_broadcast(&thread->wake);
    pthread_mutex_unlock(&thread->lock);
    return NULL;
}

static bool start(RecordThread *thread) {
    return thread_start(&thread->thread, STACK_LARGE, run, thread) ||
           FAIL(&thread->failure, NOWHERE, "no thread could be started to write with");
}

void record_thread_request(RecordThread *thread, const char *name, WorkSnapshot *snapshot,
                           HeldRecord *outdated) {
    pthread_mutex_lock(&thread->lock);
    WorkSnapshot *unwritten = thread->snapshot;
    thread->snapshot = snapshot;
    string_replace(&thread->name, string_copy(name));
    if (outdated->path)
        ARRAY_PUSH(thread->outdated, *outdated);
    *outdated = (HeldRecord){0};
    thread->started = thread->started || start(thread);
    thread->requested = thread->started;
    pthread_cond_broadcast(&thread->wake);
    pthread_mutex_unlock(&thread->lock);
    work_snapshot_free(unwritten);
}

bool record_thread_is_busy(RecordThread *thread, Error *failure) {
    pthread_mutex_lock(&thread->lock);
    bool busy = thread->requested || thread->working;
    *failure = thread->failure;
    pthread_mutex_unlock(&thread->lock);
    return busy;
}

bool record_thread_stop(RecordThread *thread) {
    pthread_mutex_lock(&thread->lock);
    thread->stopping = true;
    pthread_cond_broadcast(&thread->wake);
    if (thread->started)
        wait_until(thread, &thread->stopped, STOP_MS);
    bool stuck = thread->started && !thread->stopped;
    pthread_mutex_unlock(&thread->lock);
    if (stuck) /* on a disk that does not answer; it ends with the process */
        return false;
    if (thread->started)
        pthread_join(thread->thread, NULL);
    bool kept = thread->held.path && !*thread->failure.message;
    state_release(&thread->held);
    ARRAY_EACH (record, thread->outdated)
        state_release(record);
    ARRAY_FREE(thread->outdated);
    work_snapshot_free(thread->snapshot);
    free(thread->name);
    free(thread);
    return kept;
}
