#include "safemap/workspace/state_folder.h"

#include "safemap/base/file_time.h"
#include "safemap/base/hash.h"
#include "safemap/base/output_file.h"
#include "safemap/base/path.h"
#include "safemap/table/source.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define PREFIX "work-"
#define SUFFIX ".yaml"
#define DRAFT_SUFFIX ".tmp"

enum { DAY = 24 * 60 * 60, RECORD_SECONDS = 90 * DAY, MOST_RECORDS = 100 };

/* NULL if there is none. The XDG specification has a relative path ignored. */
static char *folder_path(void) {
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && state[0] == '/')
        return string_format("%s/safemap", state);
    return home && home[0] == '/' ? string_format("%s/.local/state/safemap", home) : NULL;
}

/* A pattern is no file, so only its folder can be resolved. */
static char *identity_of(const char *path) {
    if (source_is_pipe(path))
        return string_copy("-");
    if (path_is_builtin(path))
        return string_copy(path);
    char *real = realpath(path, NULL);
    if (real)
        return real;
    char *fixed = string_slice(path, strcspn(path, "*?[")), *folder = path_beside(fixed, ".");
    real = realpath(folder, NULL);
    string_replace(&real,
                   string_format("%s/%s", real ? real : folder, path + (path_base(fixed) - fixed)));
    free(fixed);
    free(folder);
    return real;
}

char *state_key(const Inputs *inputs) {
    Strings files = {0};
    uint64_t hash = 0;
    if (inputs->model_path)
        ARRAY_PUSH(files, identity_of(inputs->model_path));
    ARRAY_EACH (log, inputs->logs)
        ARRAY_PUSH(files, identity_of(*log));
    strings_sort(&files, strcmp);
    ARRAY_EACH (file, files)
        hash = hash_bytes(*file, strlen(*file), hash);
    strings_free(&files);
    return string_format("%016" PRIx64, hash);
}

char *state_name(const Strings *keys) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    char *joined = strings_join(keys, "-");
    string_replace(&joined, string_format(PREFIX "%s.%jd.%ld.%ld" SUFFIX, joined,
                                          (intmax_t)now.tv_sec, now.tv_nsec, (long)getpid()));
    return joined;
}

bool state_is_own_key(const char *path, const char *key) {
    return string_starts(path_base(path) + strlen(PREFIX), key);
}

/* A descriptor that holds the lock, or -1. Its owner may just have put a new file in its place. On
   a file system without locks, every record counts as left behind. */
static int lock_record(const char *path, int kind) {
    int descriptor =
        open(path, (kind == LOCK_EX ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    struct stat locked, named;
    if (descriptor < 0 && errno != ENOENT && kind == LOCK_EX) /* the folder may be read-only */
        descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (descriptor < 0)
        return -1;
    if ((flock(descriptor, kind | LOCK_NB) == 0 || errno != EWOULDBLOCK) &&
        fstat(descriptor, &locked) == 0 && stat(path, &named) == 0 && locked.st_ino == named.st_ino)
        return descriptor;
    close(descriptor);
    return -1;
}

static int newest_first(const void *a, const void *b) {
    struct timespec left = ((const LeftRecord *)a)->written,
                    right = ((const LeftRecord *)b)->written;
    return left.tv_sec != right.tv_sec ? COMPARE(right.tv_sec, left.tv_sec)
                                       : COMPARE(right.tv_nsec, left.tv_nsec);
}

static int list_left(const char *key, const char *suffix, LeftRecords *found) {
    char *folder = folder_path();
    DIR *listing = folder ? opendir(folder) : NULL;
    int held = 0;
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        const char *name = entry->d_name;
        if (!string_starts(name, PREFIX) || !string_ends(name, suffix) || !strstr(name, key))
            continue;
        char *path = string_format("%s/%s", folder, name);
        struct stat status;
        bool ours =
            lstat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_uid == geteuid();
        int lock = ours ? lock_record(path, LOCK_SH) : -1;
        held += ours && lock < 0;
        if (lock >= 0) {
            ARRAY_PUSH(*found, (LeftRecord){string_copy(path), file_time_modified(&status)});
            close(lock);
        }
        free(path);
    }
    if (listing)
        closedir(listing);
    free(folder);
    ARRAY_SORT(*found, newest_first);
    return held;
}

int state_find(const char *key, LeftRecords *found) {
    return list_left(key, SUFFIX, found);
}

void state_free_found(LeftRecords *found) {
    ARRAY_EACH (record, *found)
        free(record->path);
    ARRAY_FREE(*found);
}

bool state_claim(const char *path, HeldRecord *held, Error *error) {
    int lock = lock_record(path, LOCK_EX);
    if (lock < 0)
        return FAIL(error, NOWHERE,
                    "another safemap has recovered or discarded that work meanwhile");
    *held = (HeldRecord){string_copy(path), lock};
    return true;
}

/* Makes the missing folders, and shuts others out of the last. A failure shows when writing. */
static void make_private_folder(char *folder) {
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(folder, S_IRWXU);
        *slash = '/';
    }
    struct stat status;
    if (mkdir(folder, S_IRWXU) != 0 && stat(folder, &status) == 0 && S_ISDIR(status.st_mode) &&
        status.st_mode & (S_IRWXG | S_IRWXO))
        chmod(folder, status.st_mode & S_IRWXU);
}

/* The file is locked before it gets its name. Returns the descriptor, or -1 with errno. */
static int write_locked(const char *path, const char *text) {
    char *draft = string_format("%s" DRAFT_SUFFIX, path);
    int descriptor =
        open(draft, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, S_IRUSR | S_IWUSR);
    if (descriptor >= 0)
        flock(descriptor, LOCK_EX);
    bool ok = descriptor >= 0 && scratch_file_write(descriptor, text, strlen(text), 0) &&
              fsync(descriptor) == 0 && rename(draft, path) == 0;
    int cause = errno;
    if (!ok && descriptor >= 0) {
        unlink(draft);
        close(descriptor);
    }
    free(draft);
    errno = cause;
    return ok ? descriptor : -1;
}

/* So that a new name outlasts a power cut. */
static void sync_folder(const char *folder) {
    int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

bool state_write(const char *name, const char *text, HeldRecord *held, Error *error) {
    char *folder = folder_path();
    if (!folder)
        return FAIL(error, NOWHERE, "neither XDG_STATE_HOME nor HOME names a folder");
    make_private_folder(folder);
    char *path = string_format("%s/%s", folder, name);
    int lock = write_locked(path, text);
    if (lock < 0) {
        error_set(error, (Place){folder, 0}, "%s", strerror(errno));
        free(path);
    } else {
        sync_folder(folder);
        if (held->path && string_equal(held->path, path))
            state_release(held);
        else
            state_remove(held);
        *held = (HeldRecord){path, lock};
    }
    free(folder);
    return lock >= 0;
}

void state_release(HeldRecord *held) {
    if (held->path)
        close(held->lock);
    string_replace(&held->path, NULL);
}

void state_remove(HeldRecord *held) {
    if (held->path)
        unlink(held->path);
    state_release(held);
}

static void prune(const char *suffix, time_t oldest) {
    LeftRecords left = {0};
    list_left("", suffix, &left);
    for (size_t i = 0; i < left.count; i++) {
        HeldRecord held = {0};
        Error taken;
        if ((i >= MOST_RECORDS || left.items[i].written.tv_sec < oldest) &&
            state_claim(left.items[i].path, &held, &taken))
            state_remove(&held);
    }
    state_free_found(&left);
}

void state_prune(void) {
    prune(SUFFIX, time(NULL) - RECORD_SECONDS);
    prune(DRAFT_SUFFIX, time(NULL) - DAY);
}
