#include "safemap/workspace/examples.h"

#include "safemap/base/path.h"

void examples_list(Examples *examples) {
    for (const BuiltinFile *file = BUILTIN_FILES; file->path; file++) {
        if (!string_starts(file->path, "examples/") || !string_ends(file->path, ".yaml"))
            continue;
        const char *name = path_base(file->path),
                   *comment = (const char *)file->bytes + strlen("# ");
        ARRAY_PUSH(*examples, (Example){string_slice(name, strcspn(name, ".")),
                                        string_format(BUILTIN_PREFIX "%s", file->path),
                                        string_slice(comment, strcspn(comment, "\n"))});
    }
}

char *example_path(const char *name, Place place, Error *error) {
    Examples examples = {0};
    Text names = {0};
    char *path = NULL;
    examples_list(&examples);
    ARRAY_EACH (example, examples) {
        text_add_item(&names, ", ", example->name);
        if (string_equal(example->name, name))
            string_replace(&path, string_copy(example->path));
    }
    if (!path)
        error_set(error, place, "there is no example '%.80s'; choose one of: %s", name,
                  text_string(&names));
    ARRAY_FREE(names);
    examples_free(&examples);
    return path;
}

void examples_free(Examples *examples) {
    ARRAY_EACH (example, *examples) {
        free(example->name);
        free(example->path);
        free(example->summary);
    }
    ARRAY_FREE(*examples);
}
