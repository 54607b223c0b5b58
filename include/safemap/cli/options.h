/* The command line: its commands and flags, in tables that also feed the help. */
#ifndef SAFEMAP_CLI_OPTIONS_H
#define SAFEMAP_CLI_OPTIONS_H

#include "safemap/settings/inputs.h"

typedef enum {
    COMMAND_SOLVE,
    COMMAND_CHECK,
    COMMAND_CERTIFY,
    COMMAND_EXPLAIN,
    COMMAND_SWEEP,
    COMMAND_LIMITS,
    COMMAND_INSPECT,
    COMMAND_COUNT,
    COMMAND_SIMULATE,
    COMMAND_COVERAGE,
    COMMAND_EXPORT,
    COMMAND_IMPORT,
    COMMAND_INIT,
    COMMAND_LEARN,
    COMMAND_APPLICATION,
} Command;

typedef struct {
    const char *name, *summary, *example;
} CommandInfo;

extern const CommandInfo COMMAND_TABLE[COMMAND_APPLICATION];

typedef enum {
    OPTION_EXAMPLE,
    OPTION_MODEL,
    OPTION_SKIP_BAD_ROWS,
    OPTION_FOLLOW,
    OPTION_OUTPUT,
    OPTION_FORMAT,
    OPTION_THREADS,
    OPTION_QUIET,
    OPTION_METHOD,
    OPTION_TIME,
    OPTION_STATE,
    OPTION_OVER,
    OPTION_FROM,
    OPTION_TO,
    OPTION_POINTS,
    OPTION_ALL_BOUNDS,
    OPTION_KEEP_LOST,
    OPTION_SAMPLES,
    OPTION_PER,
    OPTION_EPISODES,
    OPTION_DRIFT,
    OPTION_SEED,
    OPTION_COUNTS,
    OPTION_TRIALS,
    OPTION_AS,
    OPTION_SORT,
    OPTION_VALUES,
    OPTION_HELP,
    OPTION_VERSION,
    OPTIONS,
} Option;

typedef struct {
    const char *flag, *value, *help; /* no value for a switch */
    unsigned commands;               /* one bit for each that takes it */
} OptionInfo;

extern const OptionInfo OPTION_TABLE[OPTIONS];

typedef struct {
    Command command;
    Inputs inputs;
    const char *file;            /* of import and learn */
    const char *values[OPTIONS]; /* NULL if not given; "" for a switch */
} Arguments;

/* The inputs must be freed even if this fails. */
bool arguments_parse(Arguments *arguments, int count, char **words, Error *error);
/* These leave the value alone when the option was not given. */
bool option_whole(const Arguments *arguments, Option option, int64_t low, int64_t high,
                  int64_t *value, Error *error);
bool option_number(const Arguments *arguments, Option option, double low, double high,
                   double *value, Error *error);
bool option_word(const Arguments *arguments, Option option, const char *const *words, int *index,
                 Error *error);
bool option_required(const Arguments *arguments, Option option, Error *error);

void help_print(Command command);
/* One word on each line; none if the flag takes no set words. */
void help_print_values(const char *flag);

#endif
