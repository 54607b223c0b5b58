#include "safemap/base/glob.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <sys/stat.h>

/* After a call that failed: true if there is just nothing at the path. */
static bool is_absent(const char *folder, Error *error) {
    return errno == ENOENT || errno == ENOTDIR ||
           FAIL(error, (Place){*folder ? folder : ".", 0},
                "cannot enter this folder: %s; logs in it would be missed, so mend its permissions "
                "or narrow the pattern",
                strerror(errno));
}

static bool find_name(const char *folder, const char *part, Strings *found, Error *error) {
    Text path = {0};
    struct stat status;
    text_add(&path, folder);
    for (; *part; part++)
        text_add_bytes(&path, *part == '\\' && part[1] ? ++part : part, 1);
    bool exists = lstat(text_string(&path), &status) == 0, ok = exists || is_absent(folder, error);
    if (exists)
        ARRAY_PUSH(*found, text_release(&path));
    ARRAY_FREE(path);
    return ok;
}

static bool match_names(const char *folder, const char *part, Strings *found, Error *error) {
    DIR *listing = opendir(*folder ? folder : ".");
    if (!listing)
        return is_absent(folder, error);
    for (const struct dirent *entry; errno = 0, (entry = readdir(listing));)
        if (fnmatch(part, entry->d_name, FNM_PERIOD) == 0)
            strings_addf(found, "%s%s", folder, entry->d_name);
    bool ok = !errno || is_absent(folder, error);
    closedir(listing);
    return ok;
}

bool glob_expand(const char *folder, const char *pattern, Strings *paths, Error *error) {
    Strings found = {0}, parts = {0};
    strings_addf(&found, "%s%s", folder, *pattern == '/' ? "/" : "");
    for (const char *at = pattern + strspn(pattern, "/"); *at; at += strspn(at, "/")) {
        ARRAY_PUSH(parts, string_slice(at, strcspn(at, "/")));
        at += strlen(ARRAY_LAST(parts));
    }
    bool ok = true;
    for (size_t i = 0; ok && i < parts.count; i++) {
        Strings folders = found;
        found = (Strings){0};
        ARRAY_EACH (within, folders) {
            if (i)
                string_replace(within, string_format("%s/", *within));
            ok = ok && (strpbrk(parts.items[i], "*?[") ? match_names : find_name)(
                           *within, parts.items[i], &found, error);
        }
        strings_free(&folders);
    }
    strings_sort(&found, strcmp);
    strings_append(paths, &found);
    strings_free(&found);
    strings_free(&parts);
    return ok;
}
