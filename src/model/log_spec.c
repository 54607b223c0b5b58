#include "safemap/model/log_spec.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/names.h"
#include "safemap/base/number.h"
#include "safemap/base/path.h"

#include <glob.h>
#include <sys/stat.h>

static const char *const ENTRY_KEYS[] = {"file",       "columns",    "shape",
                                         "first_step", "date_order", NULL};
static const LogSpec PLAIN = {.shape = SHAPE_DEFAULT, .date_order = DATE_ORDER_DEFAULT};

static bool set_option(LogSpec *spec, Setting setting, const char *text, Place place,
                       Error *error) {
    int word = 0;
    if (setting == SETTING_FIRST_STEP)
        return number_parse_whole(text, -MAX_COUNT, MAX_COUNT, &spec->first_step) ||
               FAIL(error, place, "first_step cannot be '%.80s'; give a whole number, such as 1",
                    text);
    if (!setting_word(setting, text, &word, place, error))
        return false;
    if (setting == SETTING_SHAPE)
        spec->shape = (Shape)word;
    else
        spec->date_order = (DateOrder)word;
    return true;
}

static bool read_columns(LogSpec *spec, const Node *columns, Error *error) {
    if (columns->kind != NODE_MAP)
        return FAIL(error, columns->place,
                    "columns must map roles to headers; write, for example, {episode: PTNUM}");
    for (size_t i = 0; i < columns->items.count; i += 2) {
        const Node *role = columns->items.items[i], *header = columns->items.items[i + 1];
        if (!*header->text)
            return FAIL(error, role->place,
                        "the role %.80s has no header; name a column, or write none", role->text);
        if (!role_choices_set(&spec->columns, role->text, header->text, role->place, error))
            return false;
    }
    return true;
}

static bool read_entry(LogSpec *spec, const Node *entry, Error *error) {
    if (entry->kind == NODE_MAP && !node_check_keys(entry, ENTRY_KEYS, "a log's entry", error))
        return false;
    const Node *file = entry->kind == NODE_MAP ? node_get(entry, "file") : entry,
               *columns = node_get(entry, "columns");
    if (!file || !*file->text)
        return FAIL(error, entry->place, "a log needs a file; write a path, or {file: PATH}");
    spec->pattern = string_copy(file->text);
    spec->origin = string_copy(file->place.file);
    spec->line = file->place.line;
    for (Setting setting = SETTING_SHAPE; setting < SETTINGS; setting++) {
        const Node *value = node_get(entry, SETTING_TABLE[setting].key);
        if (value && !set_option(spec, setting, value->text, value->place, error))
            return false;
    }
    return !columns || read_columns(spec, columns, error);
}

bool log_specs_read(LogSpecs *specs, const Node *logs, const Inputs *inputs, Error *error) {
    for (size_t i = 0; logs && i < node_count(logs); i++) {
        ARRAY_PUSH(*specs, PLAIN);
        if (!read_entry(&ARRAY_LAST(*specs), node_item(logs, i), error))
            return false;
    }
    if (inputs->logs.count) {
        LogSpecs given = {0};
        ARRAY_EACH (path, inputs->logs) {
            LogSpec spec = PLAIN;
            spec.pattern = string_copy(*path);
            if (specs->count)
                role_choices_overlay(&spec.columns, &specs->items[0].columns, true);
            ARRAY_PUSH(given, spec);
        }
        log_specs_free(specs);
        *specs = given;
    }
    ARRAY_EACH (spec, *specs) {
        role_choices_overlay(&spec->columns, &inputs->columns, false);
        for (Setting setting = SETTING_SHAPE; setting < SETTINGS; setting++)
            if (inputs->values[setting] &&
                !set_option(spec, setting, inputs->values[setting], NOWHERE, error))
                return false;
    }
    return true;
}

LogSpec log_spec_copy(const LogSpec *spec) {
    LogSpec copy = *spec;
    copy.pattern = string_copy(spec->pattern);
    copy.origin = string_copy(spec->origin);
    copy.columns = (RoleChoices){0};
    role_choices_overlay(&copy.columns, &spec->columns, false);
    return copy;
}

/* Only the part that the user wrote is a glob, not the folder of the model file. */
static void match_pattern(const LogSpec *spec, const char *path, Strings *paths) {
    Text escaped = {0};
    for (size_t i = 0; i < strlen(path) - strlen(spec->pattern); i++)
        text_addf(&escaped, "%s%c", strchr("*?[\\", path[i]) ? "\\" : "", path[i]);
    text_add(&escaped, spec->pattern);
    glob_t found = {0};
    if (glob(escaped.items, 0, NULL, &found) == 0)
        for (size_t i = 0; i < found.gl_pathc; i++)
            ARRAY_PUSH(*paths, string_copy(found.gl_pathv[i]));
    globfree(&found);
    ARRAY_FREE(escaped);
}

static bool is_new_file(Names *seen, const char *path) {
    struct stat status;
    char *identity = stat(path, &status) == 0 ? string_format("%ju:%ju", (uintmax_t)status.st_dev,
                                                              (uintmax_t)status.st_ino)
                                              : string_copy(path);
    bool fresh = names_add_new(seen, identity);
    free(identity);
    return fresh;
}

bool log_specs_expand(const LogSpecs *specs, LogSpecs *files, Notes *notes, Error *error) {
    Names seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < specs->count; i++) {
        const LogSpec *spec = &specs->items[i];
        char *path = path_beside(spec->origin, spec->pattern);
        Strings paths = {0};
        struct stat status;
        if (strpbrk(spec->pattern, "*?[") && stat(path, &status) != 0)
            match_pattern(spec, path, &paths);
        else
            ARRAY_PUSH(paths, string_copy(path));
        ok = paths.count || FAIL(error, (Place){spec->origin, spec->line},
                                 "no file matches %s; check the pattern", path);
        ARRAY_EACH (match, paths) {
            if (!is_new_file(&seen, *match)) {
                notes_add(notes, (Place){*match, 0}, "named more than once, and counted once");
                continue;
            }
            ARRAY_PUSH(*files, log_spec_copy(spec));
            string_replace(&ARRAY_LAST(*files).pattern, string_copy(*match));
        }
        strings_free(&paths);
        free(path);
    }
    names_free(&seen);
    return ok;
}

void log_spec_free(LogSpec *spec) {
    free(spec->pattern);
    free(spec->origin);
    role_choices_free(&spec->columns);
}

void log_specs_free(LogSpecs *specs) {
    ARRAY_EACH (spec, *specs)
        log_spec_free(spec);
    ARRAY_FREE(*specs);
}
