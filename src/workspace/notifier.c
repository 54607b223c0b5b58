#include "safemap/workspace/notifier.h"

#include "safemap/base/path.h"

#ifdef __linux__
#include <linux/magic.h>
#include <sys/inotify.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { FINISHED = IN_CLOSE_WRITE | IN_MOVED_TO };

int notifier_open(void) {
    return inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
}

/* Any file system that is not listed may be shared with other machines. */
static bool is_local(const char *path) {
    enum { ZFS_MAGIC = 0x2FC12FC1 };
    static const uint32_t LOCAL[] = {EXT4_SUPER_MAGIC,     XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC,
                                     F2FS_SUPER_MAGIC,     ZFS_MAGIC,       TMPFS_MAGIC,
                                     OVERLAYFS_SUPER_MAGIC};
    struct statfs status;
    if (statfs(path, &status) != 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(LOCAL); i++)
        if ((uint32_t)status.f_type == LOCAL[i])
            return true;
    return false;
}

/* Editors replace a file by renaming another onto it, so its folder must be watched. */
static bool add_folder(int notifier, const char *path) {
    char *folder = path_beside(path, ".");
    bool told =
        inotify_add_watch(notifier, folder,
                          FINISHED | IN_CREATE | IN_DELETE | IN_MOVED_FROM | IN_MOVE_SELF) >= 0 &&
        is_local(folder);
    free(folder);
    return told;
}

bool notifier_add(int notifier, const char *path, bool writes) {
    char *real = realpath(path, NULL);
    bool told = add_folder(notifier, path);
    told = real && add_folder(notifier, real) && told;
    /* Once only, or a busy logger would keep the application awake. */
    if (writes)
        told = inotify_add_watch(notifier, path, IN_MODIFY | IN_ONESHOT) >= 0 && told;
    told = told && is_local(real);
    free(real);
    return told;
}

Notices notifier_take(int notifier) {
    Notices notices = {0};
    char events[4096];
    for (ssize_t got = 0; notifier >= 0 && (got = read(notifier, events, sizeof events)) > 0;) {
        struct inotify_event event;
        notices.any = true;
        for (size_t at = 0; at < (size_t)got; at += sizeof event + event.len) {
            memcpy(&event, events + at, sizeof event);
            notices.finished = notices.finished || event.mask & (FINISHED | IN_Q_OVERFLOW);
        }
    }
    return notices;
}
#else
int notifier_open(void) {
    return -1;
}

bool notifier_add(int notifier, const char *path, bool writes) {
    (void)notifier, (void)path, (void)writes;
    return false;
}

Notices notifier_take(int notifier) {
    (void)notifier;
    return (Notices){0};
}
#endif
