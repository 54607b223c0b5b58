#include "safemap/base/output_target.h"

#include "safemap/base/path.h"

#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_DESCRIPTOR_DIGITS = 9 };

typedef enum { NO_PROCESS, THIS_PROCESS, OTHER_PROCESS } Holder;

/* Whose descriptors the folder lists. Its name is enough where /proc is not mounted. */
static Holder holder_of_folder(const char *folder) {
    char real[PATH_MAX], self[PATH_MAX];
    if (string_equal(folder, "/dev/fd/.") || string_equal(folder, "/proc/self/fd/."))
        return THIS_PROCESS;
    if (!realpath(folder, real))
        return NO_PROCESS;
    if (string_equal(real, "/dev/fd"))
        return THIS_PROCESS;
    if (fnmatch("/proc/[0-9]*/fd", real, 0) != 0)
        return NO_PROCESS;
    bool own =
        realpath("/proc/self", self) && string_starts(real, self) && real[strlen(self)] == '/';
    return own ? THIS_PROCESS : OTHER_PROCESS;
}

static char *in_folder_of(const char *path, const char *name) {
    return string_format("%.*s%s", (int)(path_base(path) - path), path, name);
}

static Holder holder_of(const char *path) {
    size_t digits = strspn(path_base(path), "0123456789");
    if (!digits || digits > MOST_DESCRIPTOR_DIGITS || path_base(path)[digits])
        return NO_PROCESS;
    char *folder = in_folder_of(path, ".");
    Holder holder = holder_of_folder(folder);
    free(folder);
    return holder;
}

/* False if it is no link. */
static bool follow_link(char **path) {
    char content[PATH_MAX];
    ssize_t length = readlink(*path, content, sizeof content - 1);
    if (length < 0)
        return false;
    content[length] = '\0';
    string_replace(path, *content == '/' ? string_copy(content) : in_folder_of(*path, content));
    return true;
}

bool output_target_find(OutputTarget *target, const char *path) {
    *target = (OutputTarget){.path = string_copy(path)};
    /* The system has the first word: it refuses a loop, and a stranger's link in /tmp. */
    bool exists = stat(path, &target->status) == 0;
    if (!exists && errno != ENOENT)
        return false;
    Holder holder = holder_of(path);
    for (int i = 0; holder == NO_PROCESS && i < MOST_LINKS && follow_link(&target->path); i++)
        holder = holder_of(target->path);
    if (holder == THIS_PROCESS) {
        target->kind = TARGET_DESCRIPTOR;
        target->descriptor = (int)strtol(path_base(target->path), NULL, 10);
    } else if (holder == OTHER_PROCESS || (exists && !S_ISREG(target->status.st_mode))) {
        target->kind = TARGET_STREAM;
    } else {
        target->kind = exists ? TARGET_OLD_FILE : TARGET_NEW_FILE;
    }
    return true;
}
