#include "safemap/workspace/watch.h"

#include "safemap/base/file_time.h"
#include "safemap/base/path.h"
#include "safemap/table/source.h"

#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/inotify.h>

static int open_notifier(void) {
    return inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
}

/* Editors replace a file by renaming another onto it, so it is the folder that is watched. */
static void notify_of(int notifier, const char *path) {
    char *real = realpath(path, NULL), *folder = path_beside(real ? real : path, ".");
    inotify_add_watch(notifier, folder, IN_CLOSE_WRITE | IN_MOVED_TO);
    free(real);
    free(folder);
}
#else
static int open_notifier(void) {
    return -1;
}

static void notify_of(int notifier, const char *path) {
    (void)notifier, (void)path;
}
#endif

static char *state_of(const Strings *paths) {
    Text state = {0};
    ARRAY_EACH (path, *paths) {
        struct stat status;
        if (stat(*path, &status) == 0)
            text_addf(&state, "%ju %jd %jd %ld", (uintmax_t)status.st_ino, (intmax_t)status.st_size,
                      (intmax_t)file_time_modified(&status).tv_sec,
                      file_time_modified(&status).tv_nsec);
        text_add(&state, "\n");
    }
    return text_release(&state);
}

void watch_init(Watch *watch) {
    *watch = (Watch){.descriptor = -1, .state = {string_copy(""), string_copy("")}};
}

static bool is_before(struct timespec a, struct timespec b) {
    return a.tv_sec != b.tv_sec ? a.tv_sec < b.tv_sec : a.tv_nsec < b.tv_nsec;
}

/* A date in the future is another machine's clock, not a change. */
static bool written_since(const char *path, struct timespec since) {
    struct stat status;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return stat(path, &status) == 0 && is_before(since, file_time_modified(&status)) &&
           is_before(file_time_modified(&status), now);
}

void watch_set(Watch *watch, WatchGroup group, const Strings *paths, struct timespec read_at) {
    Strings wanted = {0}, *old = &watch->paths[group];
    ARRAY_EACH (path, *paths)
        if (!path_is_builtin(*path) && !source_is_pipe(*path))
            ARRAY_PUSH(wanted, string_copy(*path));
    bool same = wanted.count == old->count, missed = false;
    for (size_t i = 0; same && i < wanted.count; i++)
        same = string_equal(wanted.items[i], old->items[i]);
    strings_free(old);
    *old = wanted;
    if (same && group == WATCH_MODEL)
        return; /* they were watched while they were loaded */
    if (watch->descriptor < 0 && wanted.count)
        watch->descriptor = open_notifier();
    ARRAY_EACH (path, wanted) {
        notify_of(watch->descriptor, *path);
        missed = missed || written_since(*path, read_at);
    }
    string_replace(&watch->state[group], missed ? string_copy("") : state_of(&wanted));
}

unsigned watch_changes(Watch *watch) {
    char events[4096];
    while (watch->descriptor >= 0 && read(watch->descriptor, events, sizeof events) > 0) {
    }
    unsigned changes = 0;
    for (WatchGroup group = 0; group < WATCH_GROUPS; group++) {
        char *state = state_of(&watch->paths[group]);
        changes |= (unsigned)!string_equal(state, watch->state[group]) << group;
        string_replace(&watch->state[group], state);
    }
    return changes;
}

bool watch_needs_asking(const Watch *watch) {
    return watch->descriptor < 0 &&
           (watch->paths[WATCH_MODEL].count || watch->paths[WATCH_LOGS].count);
}

void watch_free(Watch *watch) {
    if (watch->descriptor >= 0)
        close(watch->descriptor);
    for (WatchGroup group = 0; group < WATCH_GROUPS; group++) {
        strings_free(&watch->paths[group]);
        free(watch->state[group]);
    }
}
