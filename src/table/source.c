#include "safemap/table/source.h"

#include "safemap/base/clock.h"
#include "safemap/base/file_time.h"
#include "safemap/base/output_file.h"
#include "safemap/base/path.h"
#include "safemap/table/records.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { PIPE_PATIENCE_MS = 20, REMEMBERED_BYTES = 256, MOST_KEPT_PIPES = 64 };

/* A pipe, and a copy of all that it has delivered. They last as long as the process. */
typedef struct {
    char *path;
    int pipe, copy;
    _Atomic int64_t size;
    _Atomic bool ended;
} KeptPipe;

static struct {
    bool enabled;
    pthread_mutex_t lock;
    KeptPipe pipes[MOST_KEPT_PIPES];
    int count;
} kept = {.lock = PTHREAD_MUTEX_INITIALIZER};

struct Source {
    char *path;
    SourceMode mode;
    const BuiltinFile *builtin;
    KeptPipe *kept;
    int descriptor;
    bool regular;
    int64_t offset, size;
    Text tail; /* the last bytes read, to notice the file being rewritten */
    /* Of a followed file: */
    unsigned long checksum; /* of all that was read */
    struct stat checked;    /* the file, when that was last found to hold */
    Deadline next_check;
    int former;          /* the file that this one replaced, or -1, */
    int64_t former_read; /* and how much of it was read */
    int lost_writers;
};

void source_keep_pipes(void) {
    kept.enabled = true;
}

const char *source_label(const char *path) {
    return string_equal(path, "-") ? "standard input" : path;
}

bool source_is_pipe(const char *path) {
    struct stat status;
    return string_equal(path, "-") || string_equal(path, "/dev/stdin") ||
           (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
}

bool source_can_be_read_again(const char *path) {
    return kept.enabled || !source_is_pipe(path);
}

static int open_path(const char *path) {
    /* O_NONBLOCK, so that a named pipe without a writer does not hold up the caller. */
    return string_equal(path, "-") ? dup(STDIN_FILENO)
                                   : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}

static KeptPipe *keep_pipe(const char *path) {
    pthread_mutex_lock(&kept.lock);
    KeptPipe *found = NULL;
    for (int i = 0; i < kept.count; i++)
        if (string_equal(kept.pipes[i].path, path))
            found = &kept.pipes[i];
    if (!found && kept.count < MOST_KEPT_PIPES) {
        KeptPipe *fresh = &kept.pipes[kept.count];
        fresh->copy = scratch_file_open();
        fresh->pipe = fresh->copy < 0 ? -1 : open_path(path);
        if (fresh->pipe >= 0) {
            fresh->path = string_copy(path);
            found = &kept.pipes[kept.count++];
        }
    }
    pthread_mutex_unlock(&kept.lock);
    return found;
}

static bool attach(Source *source, int descriptor) {
    struct stat status;
    source->descriptor = descriptor;
    source->offset = 0;
    source->checksum = 0;
    text_clear(&source->tail);
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        return false;
    source->regular = S_ISREG(status.st_mode) && !string_equal(source->path, "-");
    source->size = source->regular ? status.st_size : 0;
    errno = EISDIR;
    return !S_ISDIR(status.st_mode);
}

Source *source_open(const char *path, SourceMode mode, Error *error) {
    Source *source = NEW(Source, 1);
    *source = (Source){.path = string_copy(path), .mode = mode, .descriptor = -1, .former = -1};
    const char *remedy = "check the path";
    bool opened = false;
    errno = ENOENT;
    if (path_is_builtin(path)) {
        opened = (source->builtin = path_builtin(path));
    } else if (kept.enabled && source_is_pipe(path)) {
        opened = (source->kept = keep_pipe(path));
        remedy = "a copy of piped input is kept in TMPDIR, which must be writable";
    } else {
        opened = attach(source, open_path(path));
    }
    if (opened)
        return source;
    error_set(error, (Place){source_label(path), 0}, "cannot open: %s; %s", strerror(errno),
              remedy);
    source_close(source);
    return NULL;
}

/* As read(2), with EAGAIN when nothing comes in time. */
static ssize_t read_patiently(int descriptor, char *into, size_t most) {
    struct pollfd waiting = {descriptor, POLLIN, 0};
    if (poll(&waiting, 1, PIPE_PATIENCE_MS) > 0)
        return read(descriptor, into, most);
    errno = EAGAIN;
    return -1;
}

static ssize_t read_kept(Source *source, char *into, size_t most) {
    KeptPipe *pipe = source->kept;
    bool ended = pipe->ended;
    int64_t ahead = pipe->size - source->offset;
    if (ahead > 0)
        return pread(pipe->copy, into, MIN(most, (size_t)ahead), source->offset);
    if (ended || source->mode == SOURCE_PEEK)
        return 0;
    ssize_t got = read_patiently(pipe->pipe, into, most);
    if (got > 0 && !scratch_file_write(pipe->copy, into, (size_t)got, pipe->size))
        return -1;
    pipe->size += MAX(got, 0);
    pipe->ended = got == 0;
    return got;
}

static ssize_t read_some(Source *source, char *into, size_t most) {
    if (source->builtin) {
        size_t got = MIN(most, source->builtin->size - (size_t)source->offset);
        memcpy(into, source->builtin->bytes + source->offset, got);
        return (ssize_t)got;
    }
    if (source->kept)
        return read_kept(source, into, most);
    return source->regular ? pread(source->descriptor, into, most, source->offset)
                           : read_patiently(source->descriptor, into, most);
}

static bool holds_last_bytes(const Source *source, int descriptor) {
    char now[REMEMBERED_BYTES];
    size_t length = source->tail.count;
    return pread(descriptor, now, length, source->offset - (int64_t)length) == (ssize_t)length &&
           memcmp(now, text_string(&source->tail), length) == 0;
}

static bool holds_all_that_was_read(const Source *source, int descriptor) {
    enum { BLOCK = 1 << 16 };
    if (!holds_last_bytes(source, descriptor))
        return false;
    unsigned char *block = NEW(unsigned char, BLOCK);
    unsigned long checksum = 0;
    int64_t at = 0;
    for (ssize_t got = 0; at < source->offset; at += got) {
        got = pread(descriptor, block, (size_t)MIN(BLOCK, source->offset - at), at);
        if (got <= 0)
            break;
        checksum = crc32(checksum, block, (unsigned)got);
    }
    free(block);
    return at == source->offset && checksum == source->checksum;
}

static bool is_same_version(const struct stat *a, const struct stat *b) {
    return a->st_size == b->st_size &&
           file_time_modified(a).tv_sec == file_time_modified(b).tv_sec &&
           file_time_modified(a).tv_nsec == file_time_modified(b).tv_nsec;
}

/* A file that was written to is read again in full, but for no more than a twentieth of the time.
   In between, its last bytes must do. */
static bool was_rewritten(Source *source) {
    const double rest = 20;
    struct stat now;
    double began = clock_now();
    if (began < source->next_check || fstat(source->descriptor, &now) != 0 ||
        is_same_version(&now, &source->checked))
        return !holds_last_bytes(source, source->descriptor);
    bool holds = holds_all_that_was_read(source, source->descriptor);
    source->checked = now;
    source->next_check = clock_now() + rest * (clock_now() - began);
    return !holds;
}

static void close_former(Source *source) {
    if (source->former >= 0)
        close(source->former);
    source->former = -1;
}

static void look_at_former(Source *source) {
    struct stat status;
    if (source->former < 0 || fstat(source->former, &status) != 0 ||
        status.st_size <= source->former_read)
        return;
    source->lost_writers++;
    close_former(source);
}

int source_lost_writers(const Source *source) {
    return source->lost_writers;
}

/* Moves to the file now at the path, if it is another one. */
static ReadStatus follow_rotation(Source *source) {
    struct stat old, now;
    if (fstat(source->descriptor, &old) != 0 || stat(source->path, &now) != 0 || now.st_size == 0 ||
        (old.st_ino == now.st_ino && old.st_dev == now.st_dev))
        return READ_WAIT;
    int descriptor = open_path(source->path);
    if (descriptor < 0)
        return READ_WAIT;
    close_former(source);
    source->former = source->descriptor;
    source->former_read = source->offset;
    source->descriptor = descriptor;
    /* Editors and rsync replace a file by a longer copy, whose old rows must not count again. */
    if (holds_all_that_was_read(source, descriptor))
        return READ_DATA;
    attach(source, descriptor);
    return READ_RESTART;
}

static void remember_tail(Source *source, const char *bytes, size_t length) {
    size_t fresh = MIN(length, REMEMBERED_BYTES);
    text_add_bytes(&source->tail, bytes + length - fresh, fresh);
    text_consume(&source->tail, source->tail.count - MIN(source->tail.count, REMEMBERED_BYTES));
}

ReadStatus source_read(Source *source, Text *bytes, size_t most, Error *error) {
    bool following = source->mode == SOURCE_FOLLOW && source->regular;
    look_at_former(source);
    if (following && was_rewritten(source)) {
        attach(source, source->descriptor);
        return READ_RESTART;
    }
    ARRAY_RESERVE(*bytes, bytes->count + most + 1);
    char *into = bytes->items + bytes->count;
    ssize_t got = read_some(source, into, most);
    into[MAX(got, 0)] = '\0';
    if (got < 0 && (errno == EAGAIN || errno == EINTR))
        return READ_WAIT;
    if (got < 0) {
        error_set(error, (Place){source_label(source->path), 0}, "cannot read: %s",
                  strerror(errno));
        return READ_FAILED;
    }
    if (source->mode == SOURCE_WHOLE && source->regular &&
        ((got == 0 && source->offset < source->size) ||
         !holds_last_bytes(source, source->descriptor))) {
        error_set(error, (Place){source->path, 0},
                  "the file was truncated or rewritten while it was read, so rows are missing; "
                  "try again, or read a copy");
        return READ_FAILED;
    }
    if (got == 0)
        return following ? follow_rotation(source) : READ_END;
    bytes->count += (size_t)got;
    source->offset += got;
    if (source->regular)
        remember_tail(source, into, (size_t)got);
    if (following)
        source->checksum = crc32(source->checksum, (unsigned char *)into, (unsigned)got);
    return READ_DATA;
}

double source_progress(const Source *source) {
    return source->size > 0 ? MIN(1, (double)source->offset / (double)source->size) : -1;
}

long source_count_lines(const Source *source) {
    enum { BLOCK = 1 << 17, MOST_BYTES = 1 << 29 }; /* as the count cannot be called off */
    if (!source->regular || source->mode != SOURCE_WHOLE || source->size > MOST_BYTES)
        return 0;
    char *block = NEW(char, BLOCK + 2), last = '\n';
    long lines = 0;
    for (int64_t at = 0; at < source->size; at += BLOCK) {
        /* One byte more, as a CRLF may lie across the block's end. */
        ssize_t got = pread(source->descriptor, block, BLOCK + 1, at);
        if (got <= 0)
            break;
        block[got] = '\0';
        lines += count_line_breaks(block, (size_t)MIN(got, BLOCK));
        last = block[got - 1];
    }
    free(block);
    return lines + (last != '\n' && last != '\r');
}

int source_descriptor(const Source *source) {
    return source->regular ? source->descriptor : -1;
}

void source_close(Source *source) {
    if (!source)
        return;
    if (source->descriptor >= 0)
        close(source->descriptor);
    close_former(source);
    ARRAY_FREE(source->tail);
    free(source->path);
    free(source);
}
