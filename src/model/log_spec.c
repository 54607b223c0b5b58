#include "safemap/model/log_spec.h"

#include "safemap/base/glob.h"
#include "safemap/base/names.h"
#include "safemap/base/path.h"

#include <sys/stat.h>

static bool read_recipe(Recipe *recipe, const Node *entry, Error *error) {
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++) {
        const Node *value = node_get(entry, SETTING_TABLE[setting].key);
        if (value && !recipe_read(recipe, setting, value, error))
            return false;
    }
    return true;
}

static bool read_entry(LogSpec *spec, const Node *entry, Error *error) {
    const char *keys[SETTINGS - KEYED_SETTINGS + 2] = {"file"};
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++)
        keys[1 + setting - KEYED_SETTINGS] = SETTING_TABLE[setting].key;
    if (entry->kind == NODE_MAP && !node_check_keys(entry, keys, "a log's entry", error))
        return false;
    const Node *file = entry->kind == NODE_MAP ? node_get(entry, "file") : entry;
    if (!file || !*file->text)
        return FAIL(error, entry->place, "a log needs a file; write a path, or {file: PATH}");
    spec->pattern = string_copy(file->text);
    spec->origin = string_copy(file->place.file);
    spec->line = file->place.line;
    return read_recipe(spec->recipe, entry, error);
}

static LogSpec spec_for(const char *path, Recipe *recipe, Recipe *recipe_for_counts) {
    return (LogSpec){.pattern = string_copy(path),
                     .recipe = recipe_hold(recipe),
                     .recipe_for_counts = recipe_hold(recipe_for_counts)};
}

/* Logs on the command line are read by the model's first recipe, and by any other for that same
   file. Of a plain recipe they inherit just the roles whose headers they have. */
static bool replace_logs(LogSpecs *specs, const Inputs *inputs, Error *error) {
    const LogSpec *first = specs->count ? &specs->items[0] : NULL;
    bool whole_recipe = first && !recipe_is_plain(first->recipe);
    LogSpecs given = {0};
    Recipe *own = recipe_new();
    if (first && !whole_recipe)
        role_choices_overlay(&own->columns, &first->recipe->columns, true);
    bool ok = inputs_apply_to_recipe(inputs, own, error);
    ARRAY_EACH (spec, *specs)
        ok = ok && inputs_apply_to_recipe(inputs, spec->recipe, error);
    ARRAY_EACH (path, inputs->logs) {
        if (!whole_recipe)
            ARRAY_PUSH(given, spec_for(*path, own, NULL));
        for (size_t i = 0; whole_recipe && i < specs->count; i++)
            if (string_equal(specs->items[i].pattern, first->pattern))
                ARRAY_PUSH(given, spec_for(*path, specs->items[i].recipe, own));
    }
    recipe_free(own);
    log_specs_free(specs);
    *specs = given;
    return ok;
}

bool log_specs_read(LogSpecs *specs, const Node *logs, const Inputs *inputs, Error *error) {
    for (size_t i = 0; logs && i < node_count(logs); i++) {
        ARRAY_PUSH(*specs, (LogSpec){.recipe = recipe_new()});
        if (!read_entry(&ARRAY_LAST(*specs), node_item(logs, i), error))
            return false;
    }
    if (inputs->logs.count)
        return replace_logs(specs, inputs, error);
    for (Setting setting = SETTING_DATE_ORDER + 1; !specs->count && setting < SETTINGS; setting++)
        if (inputs->values[setting] && !setting_applies_to_states(setting))
            return FAIL(error, NOWHERE,
                        "--%s applies to logs, and there are none; name some, or leave it out",
                        SETTING_TABLE[setting].flag);
    ARRAY_EACH (spec, *specs)
        if (!inputs_apply_to_recipe(inputs, spec->recipe, error))
            return false;
    return true;
}

bool log_specs_any(const LogSpecs *specs, bool (*test)(const Recipe *)) {
    ARRAY_EACH (spec, *specs)
        if (test(spec->recipe))
            return true;
    return false;
}

LogSpec log_spec_copy(const LogSpec *spec) {
    LogSpec copy = spec_for(spec->pattern, spec->recipe, spec->recipe_for_counts);
    copy.origin = string_copy(spec->origin);
    copy.line = spec->line;
    return copy;
}

/* Only the part that the user wrote is a glob, not the folder of the model file. */
static bool match_pattern(const LogSpec *spec, Strings *paths, Error *error) {
    char *path = path_beside(spec->origin, spec->pattern);
    struct stat status;
    bool ok = true;
    if (strpbrk(spec->pattern, "*?[") && stat(path, &status) != 0) {
        char *folder = string_slice(path, strlen(path) - strlen(spec->pattern));
        ok = glob_expand(folder, spec->pattern, paths, error) &&
             (paths->count || FAIL(error, (Place){spec->origin, spec->line},
                                   "no file matches %s; check the pattern", path));
        free(folder);
    } else {
        ARRAY_PUSH(*paths, string_copy(path));
    }
    if (spec->recipe->across_files) /* day2 before day10, where no column gives the order */
        strings_sort(paths, string_natural_order);
    free(path);
    return ok;
}

/* Plain recipes differ only where they give one role two different columns: one of them may well
   be a glob that catches the other's file again. */
static bool read_differently(const Recipe *a, const Recipe *b) {
    bool differ = false;
    if (recipe_is_plain(a) && recipe_is_plain(b)) {
        for (Role role = 0; role < LOG_ROLES; role++)
            differ = differ || (a->columns.header[role] && b->columns.header[role] &&
                                !headers_match(a->columns.header[role], b->columns.header[role]));
        return differ;
    }
    Text left = {0}, right = {0};
    recipe_identify(a, &left);
    recipe_identify(b, &right);
    differ = !string_equal(text_string(&left), text_string(&right));
    ARRAY_FREE(left);
    ARRAY_FREE(right);
    return differ;
}

/* `sources` numbers the distinct files, and `source_of` has that number for each of `files`. */
static bool is_new_reading(const LogSpecs *files, Names *sources, Ints *source_of, const char *path,
                           const Recipe *recipe) {
    char *identity = path_identity(path);
    int known = names_count(sources), source = names_add(sources, identity);
    free(identity);
    for (size_t i = 0; source < known && i < source_of->count; i++)
        if (source_of->items[i] == source && !read_differently(files->items[i].recipe, recipe))
            return false;
    ARRAY_PUSH(*source_of, source);
    return true;
}

bool log_specs_expand(const LogSpecs *specs, LogSpecs *files, Notes *notes, Error *error) {
    Names sources = {0};
    Ints source_of = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < specs->count; i++) {
        const LogSpec *spec = &specs->items[i];
        Strings paths = {0};
        ok = match_pattern(spec, &paths, error);
        ARRAY_EACH (match, paths) {
            if (!is_new_reading(files, &sources, &source_of, *match, spec->recipe)) {
                notes_add(notes, (Place){*match, 0}, "named more than once, and counted once");
                continue;
            }
            ARRAY_PUSH(*files, log_spec_copy(spec));
            string_replace(&ARRAY_LAST(*files).pattern, string_copy(*match));
        }
        strings_free(&paths);
    }
    names_free(&sources);
    ARRAY_FREE(source_of);
    return ok;
}

void log_spec_free(LogSpec *spec) {
    free(spec->pattern);
    free(spec->origin);
    recipe_free(spec->recipe);
    recipe_free(spec->recipe_for_counts);
}

void log_specs_free(LogSpecs *specs) {
    ARRAY_EACH (spec, *specs)
        log_spec_free(spec);
    ARRAY_FREE(*specs);
}
