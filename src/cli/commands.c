#include "safemap/cli/commands.h"

#include "safemap/analysis/memory_evidence.h"
#include "safemap/base/number.h"
#include "safemap/base/output_file.h"
#include "safemap/base/unicode.h"
#include "safemap/exchange/import.h"
#include "safemap/output/export.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_episodes.h"
#include "safemap/words/describe_reading.h"
#include "safemap/workspace/certify.h"

#include <unistd.h>

const char *const FORMAT_NAMES[] = {"table", "csv", "json", NULL};

void run_look_for_drift(Run *run) {
    const Workspace *workspace = &run->workspace;
    const Problem *problem = workspace_problem(workspace);
    Drift drift = {0};
    Error told_in_drift;
    bool reads_again = loading_must_read_again(workspace->system);
    ARRAY_EACH (file, workspace->system->logs.files)
        if (reads_again && !drift.failure && source_is_pipe(file->spec.pattern))
            drift = drift_unavailable("a pipe is read only once; give the log to `inspect` too");
    if (!drift.failure)
        loading_find_drift(&run->loading, workspace->system, &problem->settings, run_show_progress,
                           run, &drift, &told_in_drift);
    run_clear_progress(run);
    drift_add_memory(&drift, workspace->system, &problem->settings);
    run->evidence = evidence_new(drift);
    if (evidence_refutes(run->evidence, &problem->settings))
        ARRAY_PUSH(run->remarks, describe_drift(run->evidence, &problem->settings));
}

void run_question_pass(Run *run) {
    if (verdict_needs_evidence(&run->workspace.verdict, workspace_problem(&run->workspace)))
        run_look_for_drift(run);
}

static const struct {
    bool (*run)(Run *, Error *);
    LogNeed logs;
    bool needs_question;
} HANDLERS[] = {
    [COMMAND_SOLVE] = {command_solve, LOGS_IF_USED, true},
    [COMMAND_CHECK] = {command_check, LOGS_IF_USED, true},
    [COMMAND_CERTIFY] = {command_check, LOGS_ALWAYS, true},
    [COMMAND_EXPLAIN] = {command_explain, LOGS_IF_USED, true},
    [COMMAND_SWEEP] = {command_sweep, LOGS_IF_USED, true},
    [COMMAND_LIMITS] = {command_limits, LOGS_IF_USED, true},
    [COMMAND_INSPECT] = {command_inspect, LOGS_ALWAYS, false},
    [COMMAND_COUNT] = {command_count, LOGS_COUNTED, false},
    [COMMAND_SIMULATE] = {command_simulate, LOGS_IF_ESSENTIAL, true},
    [COMMAND_COVERAGE] = {command_coverage, LOGS_IF_ESSENTIAL, true},
    [COMMAND_EXPORT] = {command_export, LOGS_IF_USED, true},
    [COMMAND_INIT] = {command_init, LOGS_IF_USED, false},
};

bool run_show_progress(void *context, LogProgress progress) {
    Run *run = context;
    if (clock_now() < run->progress_shown + 0.25)
        return true;
    run->progress_shown = clock_now();
    if (run->arguments->values[OPTION_QUIET] || !isatty(STDERR_FILENO))
        return true;
    fprintf(stderr, "\r\033[Kreading: %s lines", number_compact((double)progress.lines).text);
    if (progress.share >= 0)
        fprintf(stderr, ", %.0f%%", 100 * progress.share);
    run->progress_on_screen = true;
    return true;
}

void run_clear_progress(Run *run) {
    if (run->progress_on_screen)
        fputs("\r\033[K", stderr);
    run->progress_on_screen = false;
}

void run_print_lines(const Run *run, Strings *lines) {
    ARRAY_EACH (line, *lines)
        print_visible(run->out, "%s\n", *line);
    strings_free(lines);
}

static void print_notes(Strings *lines) {
    ARRAY_EACH (line, *lines)
        print_visible(stderr, "safemap: %s\n", *line);
    strings_free(lines);
}

static void tell_readings(const Run *run) {
    const System *system = run->workspace.system;
    Strings lines = {0};
    Names told = {0};
    ARRAY_EACH (file, system->logs.files) {
        char *reading = describe_log(file);
        if (names_add_new(&told, reading))
            strings_addf(&lines, "%s: %s", source_label(file->spec.pattern), reading);
        free(reading);
    }
    if (system->has_logs) {
        Settings settings = workspace_settings(&run->workspace);
        Accounts accounts = system_accounts(system, &settings);
        Text text = {0};
        accounts_describe(&accounts, &text);
        strings_addf(&lines, "%zu log%s, %s", system->logs.files.count,
                     plural((double)system->logs.files.count), text.items);
        ARRAY_FREE(text);
    }
    workspace_notes(&run->workspace, &lines);
    print_notes(&lines);
    names_free(&told);
}

/* A result that rests on doubtful logs says so, whichever command gives it. */
static void remark_on_doubts(Run *run) {
    const System *system = run->workspace.system;
    Settings settings = workspace_settings(&run->workspace);
    if (system->has_logs)
        describe_concerns(system, &settings, verdict_doubts(system, &settings), false,
                          &run->remarks);
}

bool run_load(Run *run, const Inputs *inputs, Error *error) {
    Command command = run->arguments->command;
    if (!inputs->model_path && !inputs->logs.count)
        return FAIL(error, NOWHERE, "%s needs input; give a model, a log, or --example paper",
                    COMMAND_TABLE[command].name);
    if (!loading_begin(&run->loading, inputs, HANDLERS[command].logs, error))
        return false;
    run->loading.logs = log_set_open(&run->loading.files, &run->loading.options);
    System *system = loading_read(run->loading.logs, false, run_show_progress, run, error)
                         ? loading_finish(&run->loading, error)
                         : NULL;
    size_t lost = 0;
    run_clear_progress(run);
    probability_table_free(&run->loading.file.tables[TABLE_TRANSITIONS]); /* the model has it now */
    if (!system || !workspace_adopt(&run->workspace, system, inputs, &lost, error))
        return false;
    if (HANDLERS[command].needs_question) {
        *error = run->workspace.unready;
        return run->workspace.question != NULL;
    }
    Settings settings = workspace_settings(&run->workspace);
    return system_resolve(system, &settings, error);
}

/* certify is check, in a workspace of the hidden episodes. */
static bool run_turn_to_hidden(Run *run, Error *error) {
    return run_take_worst_case(run, error) &&
           certify_begin(&run->workspace, &run->workspace, error);
}

static bool execute(Run *run, Error *error) {
    const Arguments *arguments = run->arguments;
    /* Export opens its own files. */
    const char *path =
        arguments->command == COMMAND_EXPORT ? NULL : arguments->values[OPTION_OUTPUT];
    OutputFile file;
    if (!workspace_check_output(&run->workspace, path, error) ||
        (arguments->command == COMMAND_CERTIFY && !run_turn_to_hidden(run, error)) ||
        !output_file_open(&file, path, error))
        return false;
    run->out = file.stream;
    if (HANDLERS[arguments->command].logs != LOGS_IF_ESSENTIAL)
        remark_on_doubts(run);
    bool ok = HANDLERS[arguments->command].run(run, error);
    char *doubt = describe_markov_doubt(&run->workspace, false);
    if (doubt)
        ARRAY_PUSH(run->remarks, doubt);
    return output_file_close(&file, ok, error);
}

static int run_import(const Arguments *arguments, Error *error) {
    Notes notes = {0};
    Strings lines = {0};
    bool ok = (arguments->file ||
               FAIL(error, NOWHERE, "import needs a file; give PRISM's .tra or Storm's .drn")) &&
              import_model(arguments->file, &arguments->inputs, arguments->values[OPTION_OUTPUT],
                           &notes, error);
    if (ok && !arguments->values[OPTION_QUIET])
        notes_lines(&notes, &lines);
    print_notes(&lines);
    notes_free(&notes);
    return ok ? EXIT_DONE : EXIT_TROUBLE;
}

int commands_run(Arguments *arguments, Error *error) {
    Command command = arguments->command;
    if (command == COMMAND_IMPORT)
        return run_import(arguments, error);
    if (HANDLERS[command].logs != LOGS_IF_USED)
        string_replace(&arguments->inputs.values[SETTING_SOURCE],
                       string_copy(HANDLERS[command].logs == LOGS_IF_ESSENTIAL ? "model" : "logs"));
    if (command == COMMAND_INSPECT) {
        arguments->inputs.skip_bad_rows = true;
        source_keep_pipes();
    }
    Run run = {.arguments = arguments, .progress_shown = clock_now()};
    int format = FORMAT_TABLE;
    bool ok = option_word(arguments, OPTION_FORMAT, FORMAT_NAMES, &format, error);
    run.format = (Format)format;
    if (ok && run.format == FORMAT_JSON &&
        (command == COMMAND_COUNT || command == COMMAND_SIMULATE))
        ok = FAIL(error, NOWHERE, "%s always writes CSV; leave out --format",
                  COMMAND_TABLE[command].name);
    /* The notes come last: an error is then the only message, and a long result hides none. */
    if (command == COMMAND_INIT)
        ok = ok && command_init(&run, error);
    else
        ok = ok && run_load(&run, &arguments->inputs, error) && execute(&run, error);
    if (ok && !arguments->values[OPTION_QUIET] && command != COMMAND_INSPECT &&
        run.workspace.system)
        tell_readings(&run);
    if (ok) {
        print_notes(&run.remarks);
        error->message[0] = '\0';
    }
    strings_free(&run.remarks);
    evidence_free(run.evidence);
    workspace_free(&run.workspace);
    loading_free(&run.loading);
    return ok ? run.status : EXIT_TROUBLE;
}
