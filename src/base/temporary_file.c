#include "safemap/base/temporary_file.h"

#include "safemap/base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

struct TemporaryFile {
    TemporaryFile *next;
    char *path;
    bool exists;
};

static TemporaryFile *files;
static atomic_flag locked = ATOMIC_FLAG_INIT;

/* A signal handler may take this lock too, as no thread can get a signal while it holds it. */
static sigset_t lock(void) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (atomic_flag_test_and_set(&locked))
        poll(NULL, 0, 1);
    return before;
}

static void unlock(sigset_t before) {
    int cause = errno;
    atomic_flag_clear(&locked);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = cause;
}

/* In a container every run may have the same process id, so the time is part of the name. */
static char *fresh_name(const char *neighbour) {
    static atomic_uint made;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return string_format("%.*s.safemap-%ld-%lx-%u.tmp", (int)(path_base(neighbour) - neighbour),
                         neighbour, (long)getpid(), (unsigned long)now.tv_nsec, made++);
}

TemporaryFile *temporary_file_create(const char *neighbour, mode_t mode, int *descriptor) {
    enum { MOST_TRIES = 100 };
    TemporaryFile *file = NEW(TemporaryFile, 1);
    int cause = EEXIST;
    for (int tries = 0; cause == EEXIST && tries < MOST_TRIES; tries++) {
        string_replace(&file->path, fresh_name(neighbour));
        sigset_t before = lock();
        *descriptor = open(file->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        cause = errno;
        if (*descriptor >= 0) {
            *file = (TemporaryFile){files, file->path, true};
            files = file;
        }
        unlock(before);
        if (*descriptor >= 0)
            return file;
    }
    free(file->path);
    free(file);
    errno = cause;
    return NULL;
}

bool temporary_file_rename(TemporaryFile *file, const char *path) {
    sigset_t before = lock();
    bool renamed = rename(file->path, path) == 0;
    file->exists = !renamed;
    unlock(before);
    return renamed;
}

void temporary_file_free(TemporaryFile *file) {
    if (!file)
        return;
    sigset_t before = lock();
    if (file->exists)
        unlink(file->path);
    TemporaryFile **link = &files;
    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
    unlock(before);
    free(file->path);
    free(file);
}

bool temporary_files_run_whole(bool (*step)(void *context), void *context) {
    sigset_t before = lock();
    bool done = step(context);
    unlock(before);
    return done;
}

void temporary_files_abandon(void) {
    lock();
    for (const TemporaryFile *file = files; file; file = file->next)
        if (file->exists)
            unlink(file->path);
}
