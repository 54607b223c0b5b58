#include "safemap/base/file_time.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/model/policy_writer.h"
#include "safemap/model/sets.h"
#include "safemap/table/source.h"
#include "safemap/workspace/work_record.h"

#include <sys/stat.h>
#include <unistd.h>

WorkSnapshot *work_snapshot_take(Workspace *workspace, const Inputs *inputs, const Inputs *flags) {
    WorkSnapshot *snapshot = NEW(WorkSnapshot, 1);
    inputs_copy(&snapshot->inputs, inputs);
    inputs_copy(&snapshot->flags, flags);
    snapshot->holdout = workspace->holdout;
    snapshot->holdout_unsaved = workspace->holdout_unsaved;
    snapshot->system = workspace->system ? system_hold(workspace->system) : NULL;
    if (workspace_is_edited(workspace))
        policy_edits_copy(&snapshot->edits, &workspace->question->edits);
    return snapshot;
}

void work_snapshot_free(WorkSnapshot *snapshot) {
    if (!snapshot)
        return;
    inputs_free(&snapshot->inputs);
    inputs_free(&snapshot->flags);
    system_free(snapshot->system);
    policy_edits_free(&snapshot->edits);
    free(snapshot);
}

static char *absolute_path(const char *path) {
    char *folder = getcwd(NULL, 0), *inside = string_format("%s/", folder ? folder : "."),
         *absolute = path_beside(inside, path);
    free(folder);
    free(inside);
    return absolute;
}

char *work_record_value(Setting setting, const char *value) {
    Node node = {.kind = NODE_TEXT, .text = string_copy(value)};
    if (value && (setting == SETTING_POLICY || setting == SETTING_START) && node_is_file(&node))
        string_replace(&node.text, absolute_path(value));
    return node.text;
}

char *work_record_stamp(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return string_copy("absent");
    return string_format("%jd bytes at %jd.%09ld", (intmax_t)status.st_size,
                         (intmax_t)file_time_modified(&status).tv_sec,
                         file_time_modified(&status).tv_nsec);
}

/* Takes over the text. */
static void write_owned(YamlWriter *writer, char *text) {
    yaml_writer_text(writer, text);
    free(text);
}

static void write_files(YamlWriter *writer, const Inputs *inputs) {
    if (inputs->model_path) {
        yaml_writer_text(writer, "model");
        write_owned(writer, absolute_path(inputs->model_path));
    }
    if (inputs->model_text)
        yaml_writer_pair(writer, "model_text", inputs->model_text);
    yaml_writer_text(writer, "logs");
    yaml_writer_open(writer, NODE_LIST, false);
    ARRAY_EACH (log, inputs->logs)
        write_owned(writer, absolute_path(*log));
    yaml_writer_close(writer, NODE_LIST);
}

static void list_files(const WorkSnapshot *snapshot, Strings *files) {
    if (snapshot->inputs.model_path)
        ARRAY_PUSH(*files, string_copy(snapshot->inputs.model_path));
    strings_append(files, &snapshot->inputs.logs);
    if (!snapshot->system)
        return;
    strings_append(files, &snapshot->system->model_files);
    ARRAY_EACH (log, snapshot->system->logs.files)
        ARRAY_PUSH(*files, string_copy(log->spec.pattern));
}

static void write_stamps(YamlWriter *writer, const WorkSnapshot *snapshot) {
    Strings files = {0};
    Names written = {0};
    bool piped = false;
    list_files(snapshot, &files);
    yaml_writer_text(writer, "files");
    yaml_writer_open(writer, NODE_MAP, false);
    ARRAY_EACH (file, files) {
        bool is_pipe = source_is_pipe(*file);
        piped = piped || is_pipe;
        string_replace(file, absolute_path(*file));
        if (is_pipe || path_is_builtin(*file) || !names_add_new(&written, *file))
            continue;
        yaml_writer_text(writer, *file);
        write_owned(writer, work_record_stamp(*file));
    }
    yaml_writer_close(writer, NODE_MAP);
    if (piped)
        yaml_writer_pair(writer, "piped", "true");
    names_free(&written);
    strings_free(&files);
}

static void write_values(YamlWriter *writer, const char *key, const Inputs *inputs) {
    yaml_writer_text(writer, key);
    yaml_writer_open(writer, NODE_MAP, false);
    for (Setting setting = 0; setting < SETTINGS; setting++)
        if (inputs->values[setting]) {
            yaml_writer_text(writer, SETTING_TABLE[setting].key);
            write_owned(writer, work_record_value(setting, inputs->values[setting]));
        }
    yaml_writer_close(writer, NODE_MAP);
}

static void write_holdout(YamlWriter *writer, const WorkSnapshot *snapshot) {
    char *use = holdout_used_text(&snapshot->holdout);
    if (!use)
        return;
    yaml_writer_pair(writer, "holdout", number_exact(snapshot->holdout.share).text);
    yaml_writer_text(writer, HOLDOUT_USED_KEY);
    write_owned(writer, use);
    if (snapshot->holdout_unsaved)
        yaml_writer_pair(writer, "holdout_unsaved", "true");
}

/* The model's own edits come back with the model. */
static void write_edits(YamlWriter *writer, const WorkSnapshot *snapshot) {
    const PolicyEdits *edits = &snapshot->edits;
    Ints *groups = policy_edits_group(edits);
    yaml_writer_text(writer, "edits");
    yaml_writer_open(writer, NODE_LIST, false);
    for (int maker = edits->from_file; maker < edits->count; maker++)
        if (groups[maker].count)
            policy_write(writer, &snapshot->system->model, &edits->rules, &groups[maker], true);
    yaml_writer_close(writer, NODE_LIST);
    policy_edits_free_groups(groups, edits->count);
}

char *work_snapshot_text(const WorkSnapshot *snapshot) {
    YamlWriter writer;
    yaml_writer_begin_format(&writer, "recovery", RECORD_FORMAT_VERSION);
    write_files(&writer, &snapshot->inputs);
    write_stamps(&writer, snapshot);
    write_values(&writer, "flags", &snapshot->flags);
    write_values(&writer, "settings", &snapshot->inputs);
    write_holdout(&writer, snapshot);
    write_edits(&writer, snapshot);
    yaml_writer_pair(&writer, "complete", "true");
    char *text = yaml_writer_finish(&writer);
    if (strlen(text) > MAX_YAML_BYTES || writer.values > MAX_YAML_NODES)
        string_replace(&text, NULL);
    return text;
}
