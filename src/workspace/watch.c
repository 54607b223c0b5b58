#include "safemap/workspace/watch.h"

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
                      (intmax_t)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
        text_add(&state, "\n");
    }
    return text_release(&state);
}

void watch_init(Watch *watch) {
    *watch = (Watch){.descriptor = -1, .state = string_copy("")};
}

void watch_set(Watch *watch, const Strings *paths) {
    Strings wanted = {0};
    ARRAY_EACH (path, *paths)
        if (!path_is_builtin(*path) && !source_is_pipe(*path))
            ARRAY_PUSH(wanted, string_copy(*path));
    bool same = wanted.count == watch->paths.count;
    for (size_t i = 0; same && i < wanted.count; i++)
        same = string_equal(wanted.items[i], watch->paths.items[i]);
    strings_free(&watch->paths);
    watch->paths = wanted;
    if (same)
        return; /* a change made while they were being loaded must still be noticed */
    if (watch->descriptor < 0)
        watch->descriptor = open_notifier();
    ARRAY_EACH (path, wanted)
        notify_of(watch->descriptor, *path);
    string_replace(&watch->state, state_of(&wanted));
}

bool watch_changed(Watch *watch) {
    char events[4096];
    while (watch->descriptor >= 0 && read(watch->descriptor, events, sizeof events) > 0) {
    }
    char *state = state_of(&watch->paths);
    bool changed = !string_equal(state, watch->state);
    string_replace(&watch->state, state);
    return changed;
}

void watch_free(Watch *watch) {
    if (watch->descriptor >= 0)
        close(watch->descriptor);
    strings_free(&watch->paths);
    free(watch->state);
}
