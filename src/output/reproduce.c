#include "safemap/output/reproduce.h"

#include "safemap/base/path.h"
#include "safemap/base/unicode.h"
#include "safemap/model/policy_writer.h"
#include "safemap/table/source.h"

enum { MOST_POLICY_BYTES = 200000, LINE_WIDTH = 76 };

/* A horizon that was learnt from the logs stays in force after they are pooled. */
void reproduce_inputs(const Workspace *workspace, Inputs *inputs) {
    const Settings *settings = &workspace_problem(workspace)->settings;
    inputs_copy(inputs, &workspace->inputs);
    bool given = inputs->values[SETTING_HORIZON] || workspace->system->settings.horizon;
    if (!given && (!settings->horizon_inferred || settings->dynamics == STATIONARY))
        inputs->values[SETTING_HORIZON] = settings_get(settings, SETTING_HORIZON);
}

static bool is_visible(const char *word) {
    enum { CONTROL_PICTURES = 0x2400, REPLACEMENT = 0xFFFD };
    while (*word) {
        int32_t character = unicode_next_visible(&word);
        if (character == REPLACEMENT || (character & ~0x1F) == CONTROL_PICTURES)
            return false;
    }
    return true;
}

char *shell_quoted(const char *word) {
    static const char PLAIN[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./,";
    if (*word && !word[strspn(word, PLAIN)])
        return string_copy(word);
    Text quoted = {0};
    bool visible = is_visible(word);
    text_add(&quoted, visible ? "'" : "$'");
    for (; *word; word++)
        if (visible)
            text_addf(&quoted, *word == '\'' ? "'\\%c'" : "%c", *word);
        else
            text_addf(&quoted, strchr(PLAIN, *word) ? "%c" : "\\%03o", (unsigned char)*word);
    text_add(&quoted, "'");
    return text_release(&quoted);
}

static void add_flag(Strings *words, const char *flag, const char *value, bool is_switch) {
    char *quoted = shell_quoted(value);
    if (is_switch && string_equal(value, "true"))
        strings_addf(words, "--%s", flag);
    else
        strings_addf(words, "--%s%c%s", flag, is_switch || string_starts(value, "--") ? '=' : ' ',
                     quoted);
    free(quoted);
}

static void add_file(Strings *words, const char *path) {
    char *unlike_flag = string_format("%s%s", path[0] == '-' && path[1] ? "./" : "", path);
    ARRAY_PUSH(*words, shell_quoted(unlike_flag));
    free(unlike_flag);
}

static void add_model(Strings *words, const char *path) {
    const char *base = path_base(path);
    if (string_starts(path, BUILTIN_PREFIX "examples/") && string_ends(path, ".yaml"))
        strings_addf(words, "--example %.*s", (int)strcspn(base, "."), base);
    else if (string_ends(path, ".yaml") || string_ends(path, ".yml"))
        add_file(words, path);
    else
        add_flag(words, "model", path, false);
}

static bool has_bad_rows(const LogData *logs) {
    bool found = logs->problems.count >= MOST_PROBLEMS;
    ARRAY_EACH (problem, logs->problems)
        found = found || problem->reason == NO_SAMPLE_BAD;
    return found;
}

static void add_inputs(Strings *words, const Inputs *inputs, const LogData *logs) {
    if (inputs->model_path)
        add_model(words, inputs->model_path);
    ARRAY_EACH (log, inputs->logs)
        add_file(words, *log);
    for (Setting setting = 0; setting < SETTINGS; setting++)
        if (inputs->values[setting])
            add_flag(words, SETTING_TABLE[setting].flag, inputs->values[setting],
                     !SETTING_TABLE[setting].value);
    if (inputs->skip_bad_rows &&
        (has_bad_rows(logs) || (logs->hidden && has_bad_rows(logs->hidden))))
        strings_addf(words, "--skip-bad-rows");
}

static void add_command(Text *lines, const Strings *words) {
    size_t line_start = lines->count;
    text_add(lines, "safemap export");
    ARRAY_EACH (word, *words) {
        if (lines->count - line_start + strlen(*word) > LINE_WIDTH) {
            text_add(lines, " \\\n ");
            line_start = lines->count;
        }
        text_addf(lines, " %s", *word);
    }
}

/* As a flag it would replace the edits too. */
static void write_given_policy(YamlWriter *writer, const char *policy) {
    Document document = {0};
    Error impossible; /* it has been loaded */
    if (!policy)
        return;
    yaml_writer_text(writer, SETTING_TABLE[SETTING_POLICY].key);
    yaml_writer_node(writer,
                     model_file_parse_value(&document, SETTING_POLICY, policy, &impossible));
    document_free(&document);
}

/* `tuned` keeps the result exploratory. */
static char *edited_model(const Workspace *workspace) {
    const Problem *problem = workspace_problem(workspace);
    YamlWriter writer;
    yaml_writer_begin(&writer);
    if (workspace->inputs.model_path)
        yaml_writer_pair(&writer, "extends", workspace->inputs.model_path);
    yaml_writer_pair(&writer, "name", problem->model->name);
    yaml_writer_pair(&writer, "tuned", "true");
    write_given_policy(&writer, workspace->inputs.values[SETTING_POLICY]);
    yaml_writer_text(&writer, POLICY_EDITS_KEY);
    policy_edits_write(&workspace->question->edits, problem->model, &writer);
    return yaml_writer_finish(&writer);
}

/* It must not replace a file that the model is read from. */
static char *name_for_edits(const System *system) {
    Strings taken = {0};
    ARRAY_EACH (file, system->model_files)
        ARRAY_PUSH(taken, string_copy(path_base(*file)));
    char *name = string_copy("report-policy.yaml");
    for (int number = 2; strings_find(&taken, name) >= 0; number++)
        string_replace(&name, string_format("report-policy-%d.yaml", number));
    strings_free(&taken);
    return name;
}

/* Adds the lines that write the edited model, and turns the inputs to it. No line of its YAML can
   be a bare END. */
static bool add_edits(Text *lines, const Workspace *workspace, Inputs *inputs, Strings *needs) {
    char *model = edited_model(workspace);
    bool fits = strlen(model) <= MOST_POLICY_BYTES;
    string_replace(&inputs->model_path, name_for_edits(workspace->system));
    string_replace(&inputs->values[SETTING_POLICY], NULL);
    if (fits) {
        text_addf(lines, "cat > %s <<'END'\n%sEND\n", inputs->model_path, model);
        strings_addf(needs,
                     "The policy was edited in the application. The first lines write it to %s.",
                     inputs->model_path);
    } else {
        strings_addf(needs,
                     "The policy was edited in the application, and is too large to give here, so "
                     "no command "
                     "can make this page again. Ask its author for the model that :w saves.");
    }
    free(model);
    return fits;
}

static void add_needs(const Workspace *workspace, Strings *needs) {
    const Inputs *inputs = &workspace->inputs;
    bool piped = inputs->model_path && source_is_pipe(inputs->model_path), restarted = false;
    ARRAY_EACH (file, workspace->system->logs.files) {
        piped = piped || source_is_pipe(file->spec.pattern);
        restarted = restarted || file->restarts;
    }
    if (piped)
        strings_addf(needs, "Some input came through a pipe, and this page does not hold it. Pipe "
                            "the same data in again, or name a file that has it in its place.");
    if (inputs->follow)
        strings_addf(
            needs,
            "The logs were being followed. Rows that have come since will change the result.");
    if (restarted)
        strings_addf(needs, "A log was rotated or truncated meanwhile, and this page counts rows "
                            "that it no longer has.");
    if (inputs->model_text)
        strings_addf(needs, "The model in use was not, or is no longer, what its file holds. The "
                            "command reads the file as it is now, so its result may differ.");
}

char *reproduce_report(const Workspace *workspace, StateOrder order, Strings *needs) {
    Inputs inputs;
    Text lines = {0};
    Strings words = {0};
    reproduce_inputs(workspace, &inputs);
    bool possible = !workspace_is_edited(workspace) || add_edits(&lines, workspace, &inputs, needs);
    add_needs(workspace, needs);
    add_inputs(&words, &inputs, &workspace->system->logs);
    if (order != STATES_BY_RISK)
        add_flag(&words, "sort", STATE_ORDER_NAMES[order], false);
    strings_addf(&words, "--as html --output report-again.html");
    if (possible)
        add_command(&lines, &words);
    strings_free(&words);
    inputs_free(&inputs);
    return possible ? text_release(&lines) : NULL;
}
