/* The commands, and what they share. */
#ifndef SAFEMAP_CLI_COMMANDS_H
#define SAFEMAP_CLI_COMMANDS_H

#include "safemap/cli/options.h"
#include "safemap/cli/report.h"
#include "safemap/workspace/loading.h"
#include "safemap/workspace/workspace.h"

enum { EXIT_DONE = 0, EXIT_EXCEEDED = 1, EXIT_TROUBLE = 2 };

extern const char *const FORMAT_NAMES[], *const PER_NAMES[];

/* One run of a command: loaded, with its output open. */
typedef struct {
    const Arguments *arguments;
    Loading loading;
    Workspace workspace;
    Evidence *evidence; /* NULL unless the logs were read a second time */
    FILE *out;
    Format format;
    int status;      /* if the command succeeds */
    Strings remarks; /* for standard error, after the result, even with --quiet */
    double progress_shown;
    bool progress_on_screen;
} Run;

/* Returns the exit status, with `error` set if there is one to tell. */
int commands_run(Arguments *arguments, Error *error);

/* A ProgressHandler, which shows a line on a terminal. */
bool run_show_progress(void *run, LogProgress progress);
void run_clear_progress(Run *run);
/* Solves and runs the jobs that are wanted. Without a horizon it shows progress on a terminal. */
void run_work(Run *run);
/* Remarks on a gap, if there is one. */
void run_tell_gap(Run *run, double gap);
/* For the commands that give a verdict, whatever the case that was asked for. */
bool run_take_worst_case(Run *run, Error *error);
/* Reads the logs again, and warns if they refute δ. */
void run_look_for_drift(Run *run);
/* The same, only if the verdict passes on logs. */
void run_question_pass(Run *run);
/* Frees the lines. */
void run_print_lines(const Run *run, Strings *lines);
void report_settings(Report *report, const Settings *settings);
/* The names of the doubts among the concerns, or of the warnings. */
void report_doubts(Report *report, ConcernSet concerns);
void report_warnings(Report *report, ConcernSet concerns);
void report_step(Report *report, const System *system, const Settings *settings);
void report_drift(Report *report, const Evidence *evidence, const Settings *settings);
void report_ends(Report *report, const Ends *ends);
/* Nothing unless the source is the logs. The slot may be FROM_THEIR_START. */
void report_episodes(Report *report, const Workspace *workspace, const char *key, Cell from);

/* Reads the model and the logs into the workspace. */
bool run_load(Run *run, const Inputs *inputs, Error *error);

/* Makes its own inputs, and loads them. */
bool command_init(Run *run, Error *error);
bool command_solve(Run *run, Error *error);
bool command_check(Run *run, Error *error);
bool command_explain(Run *run, Error *error);
bool command_sweep(Run *run, Error *error);
bool command_limits(Run *run, Error *error);
bool command_inspect(Run *run, Error *error);
bool command_count(Run *run, Error *error);
bool command_simulate(Run *run, Error *error);
bool command_coverage(Run *run, Error *error);
bool command_export(Run *run, Error *error);

#endif
