#include "safemap/workspace/watch.h"

#include "safemap/base/file_time.h"
#include "safemap/base/hash.h"
#include "safemap/base/path.h"
#include "safemap/table/source.h"
#include "safemap/workspace/notifier.h"

#include <fcntl.h>
#include <unistd.h>

static bool is_watchable(const char *path) {
    return !path_is_builtin(path) && !source_is_pipe(path);
}

/* NFS answers stat from its cache for up to a minute, but asks the server when a file is opened. */
static bool present_status(const char *path, struct stat *status) {
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0)
        return stat(path, status) == 0;
    bool known = fstat(descriptor, status) == 0;
    close(descriptor);
    return known;
}

uint64_t watch_stamp(const Strings *paths) {
    uint64_t stamp = 0;
    ARRAY_EACH (path, *paths) {
        struct stat status;
        if (!is_watchable(*path) || !present_status(*path, &status))
            continue;
        struct timespec time = file_time_modified(&status);
        const uint64_t facts[] = {(uint64_t)status.st_ino, (uint64_t)status.st_size,
                                  (uint64_t)time.tv_sec, (uint64_t)time.tv_nsec};
        for (size_t i = 0; i < COUNT_OF(facts); i++)
            stamp = hash_word(stamp + facts[i] + 1);
    }
    return stamp;
}

void watch_init(Watch *watch) {
    *watch = (Watch){.descriptor = -1};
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

static void listen_for(Watch *watch, WatchGroup group) {
    WatchedFiles *files = &watch->groups[group];
    if (watch->descriptor < 0 && files->paths.count)
        watch->descriptor = notifier_open();
    files->untold = false;
    ARRAY_EACH (path, files->paths)
        if (!notifier_add(watch->descriptor, *path, group == WATCH_LOGS))
            files->untold = true;
}

/* False if they are the paths that it had. */
static bool take_paths(WatchedFiles *files, const Strings *paths) {
    Strings wanted = {0};
    ARRAY_EACH (path, *paths)
        if (is_watchable(*path))
            ARRAY_PUSH(wanted, string_copy(*path));
    bool same = wanted.count == files->paths.count;
    for (size_t i = 0; same && i < wanted.count; i++)
        same = string_equal(wanted.items[i], files->paths.items[i]);
    strings_free(&files->paths);
    files->paths = wanted;
    return !same;
}

void watch_model(Watch *watch, const Strings *paths, struct timespec read_at) {
    WatchedFiles *files = &watch->groups[WATCH_MODEL];
    if (!take_paths(files, paths))
        return; /* they were watched while they were loaded */
    listen_for(watch, WATCH_MODEL);
    files->stamp = watch_stamp(&files->paths);
    ARRAY_EACH (path, files->paths)
        files->unchecked = files->unchecked || written_since(*path, read_at);
    if (files->unchecked)
        files->stamp = ~files->stamp;
}

void watch_logs(Watch *watch, const Strings *paths, uint64_t stamp) {
    WatchedFiles *files = &watch->groups[WATCH_LOGS];
    take_paths(files, paths);
    listen_for(watch, WATCH_LOGS);
    files->stamp = stamp;
    files->unchecked = true;
}

static bool has_changed(WatchedFiles *files, bool noticed) {
    if (!noticed && !files->unchecked && !files->untold)
        return false;
    uint64_t before = files->stamp;
    files->stamp = watch_stamp(&files->paths);
    files->unchecked = false;
    return files->stamp != before;
}

unsigned watch_changes(Watch *watch) {
    Notices notices = notifier_take(watch->descriptor);
    WatchedFiles *logs = &watch->groups[WATCH_LOGS];
    if (notices.any) /* the notice of a write comes only once */
        listen_for(watch, WATCH_LOGS);
    bool logs_changed = has_changed(logs, notices.any);
    if (logs_changed) /* there is no more to learn until they are read again */
        watch_logs(watch, &(Strings){0}, watch_stamp(&(Strings){0}));
    /* A model that is half written must not be read. */
    return (unsigned)has_changed(&watch->groups[WATCH_MODEL], notices.finished) << WATCH_MODEL |
           (unsigned)logs_changed << WATCH_LOGS;
}

bool watch_needs_asking(const Watch *watch) {
    return watch->groups[WATCH_MODEL].untold || watch->groups[WATCH_LOGS].untold;
}

void watch_free(Watch *watch) {
    if (watch->descriptor >= 0)
        close(watch->descriptor);
    for (WatchGroup group = 0; group < WATCH_GROUPS; group++)
        strings_free(&watch->groups[group].paths);
}
