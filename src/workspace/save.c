#include "safemap/workspace/save.h"

#include "safemap/base/output_file.h"
#include "safemap/base/path.h"
#include "safemap/model/policy_writer.h"
#include "safemap/model/sets.h"
#include "safemap/settings/setting_types.h"
#include "safemap/system/count_writer.h"
#include "safemap/table/stream.h"

#include <sys/stat.h>
#include <zlib.h>

#define SEAL "# Saved by safemap (%08lx). Once you edit this file, :w leaves it alone.\n"

static char *sealed(const char *body) {
    return string_format(SEAL "%s", crc32(0, (const Bytef *)body, (uInt)strlen(body)), body);
}

bool save_is_ours(const char *path) {
    Text text = {0};
    Error ignored;
    const char *body =
        !source_is_pipe(path) && stream_read_file(path, MAX_YAML_BYTES, &text, &ignored)
            ? strchr(text_string(&text), '\n')
            : NULL;
    char *expected = body ? sealed(body + 1) : NULL;
    bool ours = expected && string_equal(expected, text.items);
    free(expected);
    ARRAY_FREE(text);
    return ours;
}

typedef struct {
    const Workspace *workspace;
    const char *path;
    YamlWriter writer;
    Names written; /* keys */
    Document document;
    char *counts_path; /* if the logs are saved as counts */
} Saver;

static void write_key(Saver *saver, const char *key) {
    names_add(&saver->written, key);
    yaml_writer_text(&saver->writer, key);
}

static void write_path(Saver *saver, const char *path) {
    char *relative = path_from(saver->path, path);
    yaml_writer_text(&saver->writer, relative);
    free(relative);
}

/* The settings that fix the numbers are always written; those after them only where they are set.
 */
static bool goes_without_saying(const Settings *settings, Setting setting) {
    if (setting < SETTING_FROM_START)
        return setting == SETTING_HORIZON && settings->horizon_inferred;
    Settings usual = settings_default();
    char *value = settings_get(settings, setting), *usual_value = settings_get(&usual, setting);
    bool same = string_equal(value ? value : "", usual_value ? usual_value : "");
    free(value);
    free(usual_value);
    return same;
}

/* Counts have no conditions, so the states that those led to must be named. */
static void write_terminals(Saver *saver) {
    const System *system = saver->workspace->system;
    bool counts = saver->counts_path;
    ARRAY_EACH (file, system->logs.files)
        counts = counts || file->format.holds_counts;
    if (!counts || !system->has_recipe_terminals)
        return;
    write_key(saver, "unsafe");
    yaml_writer_set(&saver->writer, &system->model.states, &system->model.unsafe);
    write_key(saver, "goal");
    yaml_writer_set(&saver->writer, &system->model.states, &system->model.goal);
}

static void write_overrides(Saver *saver) {
    const Workspace *workspace = saver->workspace;
    Settings settings = workspace_settings(workspace);
    Error impossible; /* they have been loaded */
    for (Setting setting = KEYED_SETTINGS; setting-- > LIVE_SETTINGS;) {
        const char *text = workspace->inputs.values[setting];
        if (!text || names_find(&saver->written, SETTING_TABLE[setting].key) != NO_NAME)
            continue;
        const Node *value = model_file_parse_value(&saver->document, setting, text, &impossible);
        write_key(saver, SETTING_TABLE[setting].key);
        if (node_is_file(value))
            write_path(saver, value->text);
        else
            yaml_writer_node(&saver->writer, value);
        for (const char *const *key = model_file_qualifiers(setting); *key; key++)
            names_add(&saver->written, *key);
    }
    for (Setting setting = 0; setting < LIVE_SETTINGS; setting++) {
        if (goes_without_saying(&settings, setting) && !workspace->inputs.values[setting])
            continue;
        names_add(&saver->written, SETTING_TABLE[setting].key);
        yaml_writer_setting(&saver->writer, &settings, setting);
    }
}

/* An inherited role is written only if the log has that column. */
static char *columns_to_save(const Recipe *recipe, const LogFile *read) {
    Recipe *settled = recipe_new();
    RoleChoices *columns = &settled->columns;
    role_choices_overlay(columns, &recipe->columns, false);
    for (Role role = 0; read && role < LOG_ROLES; role++)
        if (columns->inherited[role])
            string_replace(&columns->header[role],
                           log_format_has(&read->format, role)
                               ? string_copy(log_format_header(&read->format, role))
                               : NULL);
    char *text = setting_show_field(&SETTING_TABLE[SETTING_COLUMN], settled);
    recipe_free(settled);
    return text;
}

/* `read` is one of its files, or NULL. */
static void write_log(Saver *saver, const LogSpec *spec, const LogFile *read) {
    YamlWriter *writer = &saver->writer;
    const Recipe *recipe = read ? read->spec.recipe : spec->recipe;
    char *path = path_beside(spec->origin, spec->pattern);
    Error impossible; /* they have been loaded */
    yaml_writer_open(writer, NODE_MAP, false);
    yaml_writer_text(writer, "file");
    write_path(saver, path);
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++) {
        char *text =
            setting == SETTING_COLUMN ? columns_to_save(recipe, read) : recipe_get(recipe, setting);
        if (text) {
            yaml_writer_text(writer, SETTING_TABLE[setting].key);
            yaml_writer_node(writer,
                             recipe_parse_flag(&saver->document, setting, text, &impossible));
        }
        free(text);
    }
    yaml_writer_close(writer, NODE_MAP);
    free(path);
}

/* The first file that was read by the entry's recipe, and best the one that it names. */
static const LogFile *file_read_by(const System *system, const LogSpec *spec) {
    const LogFile *read = NULL;
    ARRAY_EACH (file, system->logs.files)
        if (file->encoding &&
            (file->spec.recipe == spec->recipe || file->spec.recipe_for_counts == spec->recipe) &&
            (!read || string_equal(file->spec.pattern, spec->pattern)))
            read = file;
    return read;
}

static void write_state_conditions(Saver *saver) {
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++) {
        const char *condition = saver->workspace->inputs.values[setting];
        if (condition && setting_applies_to_states(setting)) {
            write_key(saver, SETTING_TABLE[setting].key);
            yaml_writer_text(&saver->writer, condition);
        }
    }
}

static void write_logs(Saver *saver) {
    const Inputs *inputs = &saver->workspace->inputs;
    const System *system = saver->workspace->system;
    bool changed = inputs->logs.count || saver->counts_path;
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++)
        changed = changed || inputs->values[setting];
    if (!changed)
        return;
    write_key(saver, "logs");
    if (saver->counts_path) {
        write_path(saver, saver->counts_path);
        return;
    }
    yaml_writer_open(&saver->writer, NODE_LIST, false);
    ARRAY_EACH (spec, system->log_specs)
        write_log(saver, spec, file_read_by(system, spec));
    yaml_writer_close(&saver->writer, NODE_LIST);
}

/* Without a hold-out, `tuned` alone says that a policy was edited. */
static void write_holdout_use(Saver *saver) {
    const Holdout *holdout = &saver->workspace->holdout;
    char *use = holdout_used_text(holdout);
    if (use && (holdout->share > 0 || holdout->state != HOLDOUT_EDITED_BEFORE)) {
        write_key(saver, HOLDOUT_USED_KEY);
        yaml_writer_text(&saver->writer, use);
    }
    free(use);
}

/* The edits that came with the model are written too, since the key replaces theirs. */
static void write_edits(Saver *saver) {
    const Workspace *workspace = saver->workspace;
    bool unseen = workspace->system->hidden && workspace->holdout.state <= HOLDOUT_CERTIFIED;
    write_key(saver, "tuned");
    yaml_writer_text(&saver->writer, unseen ? TUNED_ON_VISIBLE : "true");
    write_key(saver, POLICY_EDITS_KEY);
    policy_edits_write(&workspace->question->edits, &workspace->system->model, &saver->writer);
}

/* `earlier` is the file being replaced, if it is the loaded one: its other keys live on. */
static char *compose(Saver *saver, const Node *earlier) {
    const Workspace *workspace = saver->workspace;
    yaml_writer_begin(&saver->writer);
    names_add(&saver->written, "safemap");
    if (!earlier && workspace->inputs.model_path) {
        write_key(saver, "extends");
        write_path(saver, workspace->inputs.model_path);
    }
    write_terminals(saver);
    write_overrides(saver);
    if (workspace->system->log_specs.count)
        write_logs(saver);
    else
        write_state_conditions(saver);
    write_holdout_use(saver);
    if (workspace_is_edited(workspace))
        write_edits(saver);
    for (size_t i = 0; earlier && i < earlier->items.count; i += 2)
        if (names_find(&saver->written, earlier->items.items[i]->text) == NO_NAME) {
            yaml_writer_node(&saver->writer, earlier->items.items[i]);
            yaml_writer_node(&saver->writer, earlier->items.items[i + 1]);
        }
    char *body = yaml_writer_finish(&saver->writer);
    string_replace(&body, sealed(body));
    return body;
}

static bool check_target(const Workspace *workspace, const char *path, bool *replaces_loaded,
                         Error *error) {
    const char *loaded = workspace->inputs.model_path;
    Place place = {path, 0};
    struct stat status;
    *replaces_loaded = loaded && path_same_file(path, loaded);
    if (string_equal(path, "-") || path_is_builtin(path) || (loaded && source_is_pipe(loaded)))
        return FAIL(error, place,
                    "a saved model must be a file that extends a file; choose another name, or "
                    "open the model from a file");
    if (stat(path, &status) == 0 && (!S_ISREG(status.st_mode) || !save_is_ours(path)))
        return FAIL(
            error, place,
            "exists and was not written by :w, or has been edited since; choose another name");
    ARRAY_EACH (file, workspace->system->model_files)
        if (!*replaces_loaded && path_same_file(path, *file))
            return FAIL(error, place, "the loaded model extends this file; choose another name");
    return true;
}

/* Piped and rotated rows cannot be read again. Their counts get a name that no file has, so that
   an earlier save stays whole if this one fails. */
static bool save_fleeting_logs(Saver *saver, Error *error) {
    const System *system = saver->workspace->system;
    bool fleeting = false;
    ARRAY_EACH (file, system->logs.files)
        fleeting = fleeting || source_is_pipe(file->spec.pattern) || file->restarts;
    struct stat status;
    for (int number = 1;
         fleeting && (!saver->counts_path || stat(saver->counts_path, &status) == 0); number++)
        string_replace(&saver->counts_path, string_format("%s.counts-%d.csv", saver->path, number));
    OutputFile file;
    if (!fleeting || !output_file_open(&file, saver->counts_path, error))
        return !fleeting;
    Settings settings = workspace_settings(saver->workspace);
    settings.horizon = 0;
    return output_file_close(&file, counts_write(file.stream, system, &settings, true, error),
                             error);
}

/* The loaded file as it was loaded. Undo goes back to that, however often it is saved over. */
static const Node *read_original(Saver *saver, Inputs *inputs, Error *error) {
    Text text = {0};
    if (!inputs->model_text && stream_read_file(saver->path, MAX_YAML_BYTES, &text, error))
        inputs->model_text = text_release(&text);
    ARRAY_FREE(text);
    return inputs->model_text ? document_parse(&saver->document, inputs->model_text,
                                               strlen(inputs->model_text), saver->path, true, error)
                              : NULL;
}

bool workspace_save(Workspace *workspace, const char *path, Error *error) {
    Saver saver = {.workspace = workspace, .path = path};
    bool replaces_loaded = false;
    const Node *earlier = NULL;
    bool ok = check_target(workspace, path, &replaces_loaded, error) &&
              (!replaces_loaded || (earlier = read_original(&saver, &workspace->inputs, error))) &&
              save_fleeting_logs(&saver, error);
    char *text = ok ? compose(&saver, earlier) : NULL;
    if (ok && (strlen(text) > MAX_YAML_BYTES || saver.writer.values > MAX_YAML_NODES))
        ok = FAIL(
            error, (Place){path, 0},
            "this policy is too large for a model file; write it with :export policy FILE.csv");
    ok = ok && output_file_write(path, text, error);
    if (ok) {
        workspace->saved_serial = history_edit_serial(&workspace->history);
        workspace->holdout_unsaved = false;
        inputs_free(&workspace->kept);
        inputs_copy(&workspace->kept, &workspace->inputs);
    }
    free(text);
    free(saver.counts_path);
    names_free(&saver.written);
    document_free(&saver.document);
    return ok;
}
