#include "safemap/base/output_file.h"

#include "safemap/base/output_target.h"
#include "safemap/base/temporary_file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/xattr.h>

/* With an access list, the mode alone would give the file's group what only some users had. */
static bool has_access_list(const char *path) {
    return getxattr(path, "system.posix_acl_access", NULL, 0) > 0;
}
#else
static bool has_access_list(const char *path) {
    (void)path;
    return false;
}
#endif

static bool cannot_write(const char *path, Error *error) {
    return FAIL(error, (Place){path, 0},
                "cannot write: %s; check the folder, its permissions and the free space",
                strerror(errno ? errno : EIO));
}

/* Only one that the process was started with, and not one that it opened for itself. */
static int copy_descriptor(int descriptor) {
    if (fcntl(descriptor, F_GETFD) == 0 && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY)
        return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    errno = EBADF;
    return -1;
}

/* Makes the new file like the old. False if it would still differ in more than its contents. */
static bool imitate(int descriptor, const OutputTarget *old) {
    struct stat fresh;
    if (old->status.st_nlink > 1 || has_access_list(old->path) || fstat(descriptor, &fresh) != 0)
        return false;
    bool same_owner = fresh.st_uid == old->status.st_uid && fresh.st_gid == old->status.st_gid;
    return (same_owner || fchown(descriptor, old->status.st_uid, old->status.st_gid) == 0) &&
           fchmod(descriptor, old->status.st_mode & 07777) == 0;
}

static int open_successor(OutputFile *file, const OutputTarget *old) {
    int descriptor = -1;
    if (access(old->path, W_OK) != 0)
        return -1;
    file->temporary = temporary_file_create(old->path, 0600, &descriptor);
    if (!file->temporary && (errno == EACCES || errno == EPERM || errno == EROFS))
        descriptor = scratch_file_open(); /* the file may be written, though its folder may not */
    file->overwrites = !file->temporary || !imitate(descriptor, old);
    return descriptor;
}

static int open_target(OutputFile *file, const OutputTarget *target) {
    int descriptor = -1;
    switch (target->kind) {
    case TARGET_DESCRIPTOR:
        return copy_descriptor(target->descriptor);
    case TARGET_STREAM:
        return open(target->path, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
    case TARGET_OLD_FILE:
        return open_successor(file, target);
    case TARGET_NEW_FILE:
        file->temporary = temporary_file_create(target->path, 0666, &descriptor);
    }
    return descriptor;
}

bool output_file_open(OutputFile *file, const char *path, Error *error) {
    if (!path || string_equal(path, "-") || string_equal(path, "/dev/stdout")) {
        *file = (OutputFile){.stream = stdout, .path = string_copy("standard output")};
        return true;
    }
    OutputTarget target;
    *file = (OutputFile){0};
    int descriptor = output_target_find(&target, path) ? open_target(file, &target) : -1;
    file->path = target.path;
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (file->stream)
        return true;
    cannot_write(path, error);
    if (descriptor >= 0)
        close(descriptor);
    temporary_file_free(file->temporary);
    free(file->path);
    return false;
}

typedef struct {
    int from, to;
} Copy;

static bool copy_range(const Copy *copy, off_t at, off_t end) {
    char block[1 << 16];
    for (ssize_t got = 0; at < end; at += got) {
        got = pread(copy->from, block, (size_t)MIN(end - at, (off_t)sizeof block), at);
        if (got <= 0 || !scratch_file_write(copy->to, block, (size_t)got, at))
            return false;
    }
    return true;
}

/* What goes past the old end is written first, so that a full disk leaves the old contents. */
static bool copy_over(void *context) {
    const Copy *copy = context;
    struct stat fresh, old;
    if (fstat(copy->from, &fresh) != 0 || fstat(copy->to, &old) != 0)
        return false;
    if (copy_range(copy, old.st_size, fresh.st_size))
        return copy_range(copy, 0, MIN(old.st_size, fresh.st_size)) &&
               ftruncate(copy->to, fresh.st_size) == 0;
    int cause = errno;
    if (ftruncate(copy->to, old.st_size) == 0)
        errno = cause;
    return false;
}

static bool overwrite(const OutputFile *file) {
    Copy copy = {fileno(file->stream), open(file->path, O_WRONLY | O_CLOEXEC)};
    if (copy.to < 0)
        return false;
    bool copied = temporary_files_run_whole(copy_over, &copy) && fsync(copy.to) == 0;
    return close(copy.to) == 0 && copied;
}

static bool put_in_place(const OutputFile *file) {
    if (file->overwrites)
        return overwrite(file);
    if (!file->temporary)
        return true;
    if (fsync(fileno(file->stream)) != 0)
        return false;
    /* A file that is mounted by itself, as into a container, cannot be replaced. */
    return temporary_file_rename(file->temporary, file->path) ||
           ((errno == EBUSY || errno == EXDEV) && overwrite(file));
}

bool output_file_close(OutputFile *file, bool keep, Error *error) {
    bool kept = fflush(file->stream) == 0 && !ferror(file->stream) && keep && put_in_place(file);
    int cause = errno;
    /* A file has been synchronised by now, so only a stream can still have a fault to tell. */
    bool is_stream = !file->temporary && !file->overwrites;
    if (file->stream != stdout && fclose(file->stream) != 0 && is_stream && kept)
        kept = false;
    else
        errno = cause;
    if (keep && !kept)
        cannot_write(file->path, error);
    temporary_file_free(file->temporary);
    free(file->path);
    return kept;
}

bool output_file_write(const char *path, const char *text, Error *error) {
    OutputFile file;
    if (!output_file_open(&file, path, error))
        return false;
    fputs(text, file.stream);
    return output_file_close(&file, true, error);
}

int scratch_file_open(void) {
    const char *folder = getenv("TMPDIR");
    char *path = string_format("%s/safemap-XXXXXX", folder && *folder ? folder : "/tmp");
    int descriptor = mkstemp(path);
    if (descriptor >= 0) {
        unlink(path);
        fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    }
    free(path);
    return descriptor;
}

bool scratch_file_write(int descriptor, const void *bytes, size_t length, int64_t offset) {
    for (size_t done = 0; done < length;) {
        ssize_t written =
            pwrite(descriptor, (const char *)bytes + done, length - done, offset + (int64_t)done);
        if (written <= 0)
            return false;
        done += (size_t)written;
    }
    return true;
}
