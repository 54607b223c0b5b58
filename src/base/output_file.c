#include "safemap/base/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *path, Error *error) {
    return FAIL(error, (Place){path, 0},
                "cannot write: %s; check the folder, its permissions and the free space",
                strerror(errno ? errno : EIO));
}

static FILE *open_temporary(OutputFile *file, const struct stat *existing) {
    file->temporary = string_format("%s.%ld.tmp", file->path, (long)getpid());
    int descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return NULL;
    if (existing)
        fchmod(descriptor, existing->st_mode & 0777);
    return fdopen(descriptor, "w");
}

bool output_file_open(OutputFile *file, const char *path, Error *error) {
    if (!path || string_equal(path, "-") || string_equal(path, "/dev/stdout")) {
        *file = (OutputFile){stdout, string_copy("standard output"), NULL};
        return true;
    }
    struct stat status;
    bool exists = stat(path, &status) == 0;
    char *target = exists ? realpath(path, NULL) : NULL;
    *file = (OutputFile){.path = target ? target : string_copy(path)};
    if (exists && !S_ISREG(status.st_mode))
        file->stream = fopen(path, "w");
    else if (!exists || access(path, W_OK) == 0)
        file->stream = open_temporary(file, exists ? &status : NULL);
    if (file->stream)
        return true;
    cannot_write(path, error);
    free(file->path);
    free(file->temporary);
    return false;
}

bool output_file_close(OutputFile *file, bool keep, Error *error) {
    bool written = fflush(file->stream) == 0 && !ferror(file->stream) &&
                   (!file->temporary || fsync(fileno(file->stream)) == 0);
    if (file->stream != stdout && fclose(file->stream) != 0)
        written = false;
    if (keep && written && file->temporary)
        written = rename(file->temporary, file->path) == 0;
    if (keep && !written)
        cannot_write(file->path, error);
    if (file->temporary && !(keep && written))
        unlink(file->temporary);
    free(file->path);
    free(file->temporary);
    return keep && written;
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
    if (descriptor >= 0)
        unlink(path);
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
