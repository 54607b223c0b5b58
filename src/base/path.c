#include "safemap/base/path.h"

#include <errno.h>
#include <sys/stat.h>

bool path_is_builtin(const char *path) {
    return string_starts(path, BUILTIN_PREFIX);
}

const BuiltinFile *path_builtin(const char *path) {
    for (const BuiltinFile *file = BUILTIN_FILES; path_is_builtin(path) && file->path; file++)
        if (string_equal(file->path, path + strlen(BUILTIN_PREFIX)))
            return file;
    return NULL;
}

const char *path_base(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_beside(const char *origin, const char *path) {
    if (!origin || path[0] == '/' || path_is_builtin(path) || string_equal(path, "-"))
        return string_copy(path);
    return string_format("%.*s%s", (int)(path_base(origin) - origin), origin, path);
}

/* The file's folder with links resolved, ending in a slash; NULL if it does not exist. */
static char *real_folder(const char *file) {
    char *folder = path_beside(file, "."), *real = realpath(folder, NULL);
    memory_require(real || errno != ENOMEM);
    free(folder);
    if (real && !string_equal(real, "/"))
        string_replace(&real, string_format("%s/", real));
    return real;
}

char *path_from(const char *origin, const char *path) {
    bool portable = path_is_builtin(path) || string_equal(path, "-");
    char *from = real_folder(origin), *to = portable ? NULL : real_folder(path);
    Text relative = {0};
    if (from && to) {
        size_t shared = 0;
        for (size_t i = 0; from[i] && from[i] == to[i]; i++)
            if (from[i] == '/')
                shared = i + 1;
        bool only_root_shared = shared == 1;
        for (const char *at = from + shared; *at && !only_root_shared; at++)
            if (*at == '/')
                text_add(&relative, "../");
        text_addf(&relative, "%s%s", only_root_shared ? to : to + shared, path_base(path));
    } else {
        text_add(&relative, path);
    }
    free(from);
    free(to);
    return text_release(&relative);
}

char *path_identity(const char *path) {
    struct stat status;
    return stat(path, &status) == 0
               ? string_format("%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino)
               : string_copy(path);
}

bool path_same_file(const char *a, const char *b) {
    struct stat left, right;
    return stat(a, &left) == 0 && stat(b, &right) == 0 && left.st_dev == right.st_dev &&
           left.st_ino == right.st_ino;
}
