#include "safemap/workspace/log_roll.h"

#include "safemap/base/path.h"

#include <errno.h>
#include <unistd.h>

static const char *first_gone(const System *system) {
    ARRAY_EACH (file, system->logs.files) {
        const char *path = file->spec.pattern;
        if (!path_is_builtin(path) && !string_equal(path, "-") && access(path, F_OK) != 0 &&
            errno == ENOENT)
            return path;
    }
    return NULL;
}

static char *first_new(const System *system) {
    bool has_pattern = false;
    ARRAY_EACH (spec, system->log_specs)
        has_pattern = has_pattern || strpbrk(spec->pattern, "*?[");
    if (!has_pattern || !system->logs.files.count)
        return NULL;
    Names read = {0};
    LogSpecs now = {0};
    Notes notes = {0};
    Error ignored;
    char *found = NULL;
    ARRAY_EACH (file, system->logs.files)
        names_add(&read, file->spec.pattern);
    log_specs_expand(&system->log_specs, &now, &notes, &ignored);
    ARRAY_EACH (file, now)
        if (!found && names_find(&read, file->pattern) == NO_NAME)
            found = string_copy(file->pattern);
    log_specs_free(&now);
    notes_free(&notes);
    names_free(&read);
    return found;
}

char *log_roll_call(const System *system) {
    const char *gone = first_gone(system);
    if (gone)
        return string_format("The log %s is gone. What is shown still counts its rows.",
                             path_base(gone));
    char *fresh = first_new(system);
    if (fresh)
        string_replace(&fresh, string_format("There is a new log, %s. Type :reload to read it.",
                                             path_base(fresh)));
    return fresh;
}
