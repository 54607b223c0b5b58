#include "safemap/cli/options.h"

#include "safemap/base/number.h"
#include "safemap/checkers/checker_file.h"
#include "safemap/model/log_spec.h"
#include "safemap/workspace/examples.h"

#include <strings.h>
#include <unistd.h>

const CommandInfo COMMAND_TABLE[COMMAND_APPLICATION] = {
    {"solve", "print every cell's risk", "solve --example paper --delta 0.1 --format csv"},
    {"check", "give the verdict and its claim; exit 1 if the threshold is exceeded",
     "check --example paper --bound tight --threshold 0.9"},
    {"certify", "give check's verdict for a tuned policy, from the episodes held out",
     "certify --example wear --holdout 0.5 --policy safest"},
    {"explain", "show how one cell's risk comes about",
     "explain --example paper --time 8 --state 1"},
    {"sweep", "follow the risk along delta, beta, the horizon or the samples",
     "sweep --example paper --over delta --to 0.3 --points 7"},
    {"limits", "find the largest delta, and the least data, that pass",
     "limits --example paper --threshold 0.9"},
    {"inspect", "show the logs' roles, row accounts, coverage, drift and problems",
     "inspect --example wear"},
    {"count", "boil logs down to counts, which are a log themselves",
     "count --example wear --output counts.csv"},
    {"simulate", "draw a log from the model's transitions",
     "simulate --example cliff --episodes 100 --seed 7"},
    {"coverage", "see how often each bound falls below the truth, by simulation",
     "coverage --example paper --samples 1000 --trials 100"},
    {"export", "write a report, a picture, a table, or a PRISM or Storm model",
     "export --example paper --as svg --output risk.svg"},
    {"import", "turn a PRISM (.tra) or Storm (.drn) model into a model file",
     "import robot.tra --unsafe hazard --goal done --horizon 20 --output robot.yaml"},
    {"init", "propose a model file for a log, from what its columns hold",
     "init runs.csv --unsafe failed --output runs.yaml"},
    {"learn", "take the ten-minute lesson, or one from a file", "learn"},
};

#define ONLY(command) (1U << COMMAND_##command)
#define ALL (~0U)
#define LOADING (~(ONLY(IMPORT) | ONLY(LEARN)))
#define PRINTING (~(ONLY(APPLICATION) | ONLY(LEARN)))
#define DRAWING (ONLY(SIMULATE) | ONLY(COVERAGE))

const OptionInfo OPTION_TABLE[OPTIONS] = {
    [OPTION_EXAMPLE] = {"example", "NAME", "take a built-in model and its logs",
                        LOADING & ~ONLY(INIT)},
    [OPTION_MODEL] = {"model", "FILE", "the model, if its name does not end in .yaml",
                      LOADING & ~ONLY(INIT)},
    [OPTION_SKIP_BAD_ROWS] = {"skip-bad-rows", NULL, "leave bad rows out, and go on", LOADING},
    [OPTION_FOLLOW] = {"follow", NULL, "take in rows as they are appended, as tail -F does",
                       ONLY(APPLICATION)},
    [OPTION_OUTPUT] = {"output", "FILE", "write the result there, not to standard output",
                       PRINTING},
    [OPTION_FORMAT] = {"format", "NAME", "table, csv or json (table)",
                       PRINTING & ~(ONLY(EXPORT) | ONLY(IMPORT) | ONLY(INIT))},
    [OPTION_THREADS] = {"threads", "N", "threads to read and solve with (every core)", ALL},
    [OPTION_QUIET] = {"quiet", NULL, "print no notes, only errors and doubts", PRINTING},
    [OPTION_METHOD] = {"method", "NAME", "fast, plain, or the paper's dual or lp (fast)",
                       ONLY(SOLVE) | ONLY(CHECK)},
    [OPTION_TIME] = {"time", "T", "the cell's step, or last (0)", ONLY(EXPLAIN)},
    [OPTION_STATE] = {"state", "NAME", "the cell's state", ONLY(EXPLAIN)},
    [OPTION_OVER] = {"over", "NAME", "delta, beta, horizon or samples (a factor on all counts)",
                     ONLY(SWEEP)},
    [OPTION_FROM] = {"from", "X", "the first value", ONLY(SWEEP)},
    [OPTION_TO] = {"to", "X", "the last value", ONLY(SWEEP)},
    [OPTION_POINTS] = {"points", "N", "how many values (21)", ONLY(SWEEP)},
    [OPTION_ALL_BOUNDS] = {"all-bounds", NULL, "sweep every bound", ONLY(SWEEP)},
    [OPTION_KEEP_LOST] = {"keep-lost", NULL,
                          "keep dropped steps and doubts as rows, so that they survive",
                          ONLY(COUNT)},
    [OPTION_SAMPLES] = {"samples", "N", "draw N samples for each cell", DRAWING},
    [OPTION_PER] = {"per", "NAME", "cell, or action for N of each action in each cell (cell)",
                    DRAWING},
    [OPTION_EPISODES] = {"episodes", "N", "draw N episodes", DRAWING},
    [OPTION_DRIFT] = {"drift", "D", "let the runs' laws stray by up to D (0)", DRAWING},
    [OPTION_SEED] = {"seed", "S", "the same seed gives the same log (1)", DRAWING},
    [OPTION_COUNTS] = {"counts", NULL, "write counts, not one row a sample", ONLY(SIMULATE)},
    [OPTION_TRIALS] = {"trials", "N", "how many logs to simulate (200)", ONLY(COVERAGE)},
    [OPTION_AS] = {"as", "KIND", "html, policy, worst-case, prism, drn or svg", ONLY(EXPORT)},
    [OPTION_SORT] = {"sort", "NAME", "the order of a report's states: risk, model or name (risk)",
                     ONLY(EXPORT)},
    [OPTION_VALUES] = {"values", "FLAG", "list the words that a flag takes, for completion", ALL},
    [OPTION_HELP] = {"help", NULL, "show this help; after a command, its own", ALL},
    [OPTION_VERSION] = {"version", NULL, "show the version", ALL},
};

typedef struct {
    Arguments *arguments;
    char **words;
    int count, at;
    Error *error;
} Parser;

static int find_option(const char *flag) {
    for (int option = 0; option < OPTIONS; option++)
        if (string_equal(flag, OPTION_TABLE[option].flag))
            return option;
    return -1;
}

static bool refuse_flag(const char *flag, Error *error) {
    Suggestion suggestion = {.typed = flag};
    for (int option = 0; option < OPTIONS; option++)
        suggestion_offer(&suggestion, OPTION_TABLE[option].flag);
    for (int setting = 0; setting < SETTINGS; setting++)
        suggestion_offer(&suggestion, SETTING_TABLE[setting].flag);
    if (suggestion.best)
        return FAIL(error, NOWHERE, "unknown flag --%.80s; did you mean --%s?", flag,
                    suggestion.best);
    return FAIL(error, NOWHERE, "unknown flag --%.80s; see safemap --help", flag);
}

/* A switch may be followed by true or false, unless a file has that name. */
static const char *value_of_switch(Parser *parser) {
    const char *next = parser->at + 1 < parser->count ? parser->words[parser->at + 1] : "";
    bool given = (strcasecmp(next, "true") == 0 || strcasecmp(next, "false") == 0) &&
                 access(next, F_OK) != 0;
    parser->at += given;
    return given ? next : "true";
}

static bool take_flag(Parser *parser, const char *flag, const char *value) {
    int option = find_option(flag), setting = setting_find(flag);
    if (option < 0 && setting < 0)
        return refuse_flag(flag, parser->error);
    const char *wanted = option >= 0 ? OPTION_TABLE[option].value : SETTING_TABLE[setting].value;
    if (wanted && !value && parser->at + 1 < parser->count &&
        !string_starts(parser->words[parser->at + 1], "--"))
        value = parser->words[++parser->at];
    if (wanted && !value)
        return FAIL(parser->error, NOWHERE, "--%s needs a value; write --%s %s", flag, flag,
                    wanted);
    if (option < 0)
        return inputs_add_flag(&parser->arguments->inputs, (Setting)setting,
                               value ? value : value_of_switch(parser), parser->error);
    parser->arguments->values[option] = value ? value : "";
    return wanted || !value ||
           FAIL(parser->error, NOWHERE, "--%s takes no value; leave it out", flag);
}

static bool take_model(Inputs *inputs, char *path, Error *error) {
    bool first = !inputs->model_path;
    if (first)
        inputs->model_path = path;
    else
        free(path);
    return first || FAIL(error, NOWHERE,
                         "more than one model is given; keep one, or let one `extends` the other");
}

static bool take_word(Parser *parser, const char *word, bool first) {
    Arguments *arguments = parser->arguments;
    Suggestion suggestion = {.typed = word};
    for (Command command = 0; first && command < COMMAND_APPLICATION; command++) {
        suggestion_offer(&suggestion, COMMAND_TABLE[command].name);
        if (string_equal(word, COMMAND_TABLE[command].name)) {
            arguments->command = command;
            return true;
        }
    }
    if (first && !strpbrk(word, "./*-") && access(word, F_OK) != 0)
        return FAIL(parser->error, NOWHERE, "'%.80s' is neither a command nor a file; %s", word,
                    suggestion_phrase(&suggestion, "see safemap --help"));
    if (arguments->command == COMMAND_IMPORT || arguments->command == COMMAND_LEARN) {
        bool only = !arguments->file;
        arguments->file = word;
        return only || FAIL(parser->error, NOWHERE, "%s takes one file; leave out '%.80s'",
                            COMMAND_TABLE[arguments->command].name, word);
    }
    if (string_ends(word, ".yaml") || string_ends(word, ".yml"))
        return take_model(&arguments->inputs, string_copy(word), parser->error);
    ARRAY_PUSH(arguments->inputs.logs, string_copy(word));
    return true;
}

/* A log without a header may look like a .tra file, and is told apart by what the user says of it.
 */
static bool may_be_headerless(const Inputs *inputs) {
    return inputs->model_path || inputs->values[SETTING_HEADER] || inputs->values[SETTING_SHAPE];
}

/* A file of PRISM or Storm among the logs is the model. */
static bool take_checker_files(Inputs *inputs, Error *error) {
    if (may_be_headerless(inputs))
        return true;
    bool ok = true;
    size_t kept = 0;
    ARRAY_EACH (path, inputs->logs)
        if (checker_file_recognise(*path))
            ok = take_model(inputs, *path, error) && ok;
        else
            inputs->logs.items[kept++] = *path;
    inputs->logs.count = kept;
    return ok;
}

static bool finish(Arguments *arguments, Error *error) {
    const char *const *values = arguments->values;
    for (int option = 0; option < OPTIONS && !values[OPTION_HELP]; option++)
        if (values[option] && !(OPTION_TABLE[option].commands & 1U << arguments->command))
            return FAIL(error, NOWHERE, "--%s does not go with %s; see safemap --help",
                        OPTION_TABLE[option].flag,
                        arguments->command == COMMAND_APPLICATION
                            ? "the application, but with a command"
                            : COMMAND_TABLE[arguments->command].name);
    bool reads_logs = arguments->command != COMMAND_IMPORT && arguments->command != COMMAND_LEARN;
    for (Setting setting = KEYED_SETTINGS; !reads_logs && setting < SETTINGS; setting++)
        if (arguments->inputs.values[setting] &&
            !(arguments->command == COMMAND_IMPORT && setting_applies_to_states(setting)))
            return FAIL(error, NOWHERE,
                        "--%s applies to logs, which %s does not read; leave it out",
                        SETTING_TABLE[setting].flag, COMMAND_TABLE[arguments->command].name);
    arguments->inputs.skip_bad_rows = values[OPTION_SKIP_BAD_ROWS];
    arguments->inputs.follow = values[OPTION_FOLLOW];
    if (values[OPTION_MODEL] &&
        !take_model(&arguments->inputs, string_copy(values[OPTION_MODEL]), error))
        return false;
    char *example =
        values[OPTION_EXAMPLE] ? example_path(values[OPTION_EXAMPLE], NOWHERE, error) : NULL;
    if (values[OPTION_EXAMPLE] && !(example && take_model(&arguments->inputs, example, error)))
        return false;
    return take_checker_files(&arguments->inputs, error);
}

bool arguments_parse(Arguments *arguments, int count, char **words, Error *error) {
    *arguments = (Arguments){.command = COMMAND_APPLICATION};
    Parser parser = {arguments, words, count, 1, error};
    bool ok = true, flags = true, first = true;
    for (; ok && parser.at < count; parser.at++) {
        const char *word = words[parser.at];
        if (flags && string_equal(word, "--")) {
            flags = false;
        } else if (flags && string_starts(word, "--")) {
            const char *equals = strchr(word, '=');
            char *flag = string_slice(word + 2, strcspn(word + 2, "="));
            ok = take_flag(&parser, flag, equals ? equals + 1 : NULL);
            free(flag);
        } else if (flags && (string_equal(word, "-h") || (first && string_equal(word, "help")))) {
            ok = take_flag(&parser, "help", NULL);
        } else if (flags && word[0] == '-' && word[1]) {
            ok = string_equal(word, "-o")
                     ? take_flag(&parser, "output", NULL)
                     : FAIL(error, NOWHERE,
                            "unknown flag %.80s; flags start with --, see safemap --help", word);
        } else {
            ok = take_word(&parser, word, first);
            first = false;
        }
    }
    return ok && finish(arguments, error);
}

bool option_whole(const Arguments *arguments, Option option, int64_t low, int64_t high,
                  int64_t *value, Error *error) {
    const char *text = arguments->values[option];
    return !text || number_parse_whole(text, low, high, value) ||
           FAIL(error, NOWHERE, "--%s cannot be '%.80s'; give a whole number from %lld to %lld",
                OPTION_TABLE[option].flag, text, (long long)low, (long long)high);
}

bool option_number(const Arguments *arguments, Option option, double low, double high,
                   double *value, Error *error) {
    const char *text = arguments->values[option];
    return !text || (number_parse_share(text, value) && *value >= low && *value <= high) ||
           FAIL(error, NOWHERE, "--%s cannot be '%.80s'; give a number from %g to %g",
                OPTION_TABLE[option].flag, text, low, high);
}

bool option_word(const Arguments *arguments, Option option, const char *const *words, int *index,
                 Error *error) {
    const char *text = arguments->values[option];
    char *flag = string_format("--%s", OPTION_TABLE[option].flag);
    bool ok = !text || word_choose(flag, words, text, index, NOWHERE, error);
    free(flag);
    return ok;
}

bool option_required(const Arguments *arguments, Option option, Error *error) {
    const OptionInfo *info = &OPTION_TABLE[option];
    return arguments->values[option] ||
           FAIL(error, NOWHERE, "%s needs --%s %s: %s", COMMAND_TABLE[arguments->command].name,
                info->flag, info->value, info->help);
}
