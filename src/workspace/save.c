#include "safemap/workspace/save.h"

#include "safemap/base/output_file.h"
#include "safemap/base/path.h"
#include "safemap/model/policy_writer.h"
#include "safemap/model/sets.h"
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

static void write_overrides(Saver *saver) {
    const Workspace *workspace = saver->workspace;
    Settings settings = workspace_settings(workspace);
    Error impossible; /* they have been loaded */
    for (Setting setting = KEYED_SETTINGS; setting-- > LIVE_SETTINGS;) {
        const char *text = workspace->inputs.values[setting];
        if (!text || (setting == SETTING_POLICY && workspace_is_edited(workspace)))
            continue;
        const Node *value = model_file_parse_value(&saver->document, setting, text, &impossible);
        write_key(saver, SETTING_TABLE[setting].key);
        if (node_is_file(value))
            write_path(saver, value->text);
        else
            yaml_writer_node(&saver->writer, value);
        if (setting == SETTING_POLICY)
            names_add(&saver->written, "tuned");
    }
    for (Setting setting = 0; setting < LIVE_SETTINGS; setting++) {
        bool usual = (setting == SETTING_HORIZON && settings.horizon_inferred) ||
                     (setting == SETTING_FROM_START && !settings.from_start) ||
                     (setting == SETTING_ACCEPT && !settings.accepted);
        if (usual && !workspace->inputs.values[setting])
            continue;
        names_add(&saver->written, SETTING_TABLE[setting].key);
        yaml_writer_setting(&saver->writer, &settings, setting);
    }
}

/* An inherited role is written only if the log has that column. */
static void write_log(Saver *saver, const LogSpec *spec, const LogFile *read) {
    YamlWriter *writer = &saver->writer;
    char *path = path_beside(spec->origin, spec->pattern);
    yaml_writer_open(writer, NODE_MAP, false);
    yaml_writer_text(writer, "file");
    write_path(saver, path);
    yaml_writer_text(writer, "columns");
    yaml_writer_open(writer, NODE_MAP, true);
    for (Role role = 0; role < LOG_ROLES; role++) {
        const char *header = spec->columns.header[role];
        if (read && spec->columns.inherited[role])
            header = log_format_has(&read->format, role)
                         ? read->layout.headers.items[read->format.columns[role]]
                         : NULL;
        if (header)
            yaml_writer_pair(writer, ROLE_NAMES[role], header);
    }
    yaml_writer_close(writer, NODE_MAP);
    if (spec->shape != SHAPE_DEFAULT)
        yaml_writer_pair(writer, "shape", SHAPE_NAMES[spec->shape]);
    if (spec->date_order != DATE_ORDER_DEFAULT)
        yaml_writer_pair(writer, "date_order", DATE_ORDER_NAMES[spec->date_order]);
    if (spec->first_step) {
        char *number = string_format("%lld", (long long)spec->first_step);
        yaml_writer_pair(writer, "first_step", number);
        free(number);
    }
    yaml_writer_close(writer, NODE_MAP);
    free(path);
}

static void write_logs(Saver *saver) {
    const Inputs *inputs = &saver->workspace->inputs;
    const System *system = saver->workspace->system;
    bool changed = inputs->logs.count || saver->counts_path;
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++)
        changed = changed || inputs->values[setting];
    for (Role role = 0; role < LOG_ROLES; role++)
        changed = changed || inputs->columns.header[role];
    if (!changed)
        return;
    write_key(saver, "logs");
    if (saver->counts_path) {
        write_path(saver, saver->counts_path);
        return;
    }
    yaml_writer_open(&saver->writer, NODE_LIST, false);
    ARRAY_EACH (spec, system->log_specs) {
        const LogFile *read = system->logs.files.items;
        ARRAY_EACH (file, system->logs.files)
            read = string_equal(file->spec.pattern, spec->pattern) ? file : read;
        write_log(saver, spec, read && read->encoding ? read : NULL);
    }
    yaml_writer_close(&saver->writer, NODE_LIST);
}

/* `earlier` is the file being replaced, if it is the loaded one: its other keys live on. */
static char *compose(Saver *saver, const Node *earlier) {
    const Workspace *workspace = saver->workspace;
    const Problem *problem = workspace_problem(workspace);
    yaml_writer_begin(&saver->writer);
    names_add(&saver->written, "safemap");
    if (!earlier && workspace->inputs.model_path) {
        write_key(saver, "extends");
        write_path(saver, workspace->inputs.model_path);
    }
    write_overrides(saver);
    write_logs(saver);
    if (workspace_is_edited(workspace)) {
        write_key(saver, "tuned");
        yaml_writer_text(&saver->writer, "true");
        write_key(saver, "policy");
        policy_write(&saver->writer, problem->model, problem->policy, problem->policy_schedule,
                     problem->settings.horizon,
                     problem_from_logs(problem) ? POLICY_LOGGED : POLICY_UNIFORM);
    }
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
    if (ok)
        workspace->saved_serial = history_edit_serial(&workspace->history);
    free(text);
    free(saver.counts_path);
    names_free(&saver.written);
    document_free(&saver.document);
    return ok;
}
