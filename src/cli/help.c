#include "safemap/cli/commands.h"
#include "safemap/cli/options.h"
#include "safemap/output/export.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/workspace/examples.h"

#include <stdio.h>

static void print_flag(const char *flag, const char *value, const char *help) {
    char *form = string_format("--%s %s", flag, value ? value : "");
    printf("  %-21s %s\n", form, help);
    free(form);
}

static void print_setting(const SettingInfo *setting) {
    enum { MOST_WORDS_SHOWN = 8 };
    print_flag(setting->flag, setting->value, setting->help);
    int count = 0;
    while (setting->value && setting->words && setting->words[count])
        count++;
    char *words = count && count <= MOST_WORDS_SHOWN ? words_list(setting->words) : NULL;
    if (words)
        printf("  %-21s   %s\n", "", words);
    free(words);
}

void help_print_values(const char *flag) {
    const struct {
        Option option;
        const char *const *words;
    } option_words[] = {{OPTION_FORMAT, FORMAT_NAMES},   {OPTION_METHOD, METHOD_NAMES},
                        {OPTION_OVER, SWEEP_AXIS_NAMES}, {OPTION_PER, PER_NAMES},
                        {OPTION_AS, EXPORT_NAMES},       {OPTION_SORT, STATE_ORDER_NAMES}};
    flag += strspn(flag, "-");
    const char *const *words =
        setting_find(flag) >= 0 ? SETTING_TABLE[setting_find(flag)].words : NULL;
    for (size_t i = 0; i < COUNT_OF(option_words); i++)
        if (string_equal(flag, OPTION_TABLE[option_words[i].option].flag))
            words = option_words[i].words;
    for (; words && *words; words++)
        puts(*words);
}

/* A command's own options, or those that several share. */
static void print_options(Command command, bool own) {
    for (const OptionInfo *option = OPTION_TABLE; option < OPTION_TABLE + OPTIONS; option++) {
        bool shared = __builtin_popcount(option->commands) > 2;
        if (own ? !shared && (option->commands & 1U << command)
                : shared && (command == COMMAND_APPLICATION || (option->commands & 1U << command)))
            print_flag(option->flag, option->value, option->help);
    }
}

static void print_overview(void) {
    puts("safemap shows the worst-case probability of reaching an unsafe state, for each\n"
         "state and time, allowing for drift between runs (delta) and finite data (beta).\n\n"
         "Usage: safemap [MODEL.yaml] [LOG...] [SETTINGS]          the live heatmap\n"
         "       safemap COMMAND [MODEL.yaml] [LOG...] [SETTINGS]\n\n"
         "Examples:\n"
         "  safemap                               open the example fleet\n"
         "  safemap learn                         learn the method in ten minutes\n"
         "  safemap runs.csv                      open a log that has no model yet\n"
         "  safemap init runs.csv -o runs.yaml    propose how to read it\n"
         "  safemap model.yaml --follow           watch logs as they grow\n"
         "  ssh host cat log.csv | safemap model.yaml -\n"
         "  safemap check model.yaml --bound tight --threshold 0.05\n"
         "  safemap robot.tra --unsafe hazard --horizon 20   open a PRISM or Storm model\n\n"
         "Commands (safemap COMMAND --help says more):");
    for (Command command = 0; command < COMMAND_APPLICATION; command++)
        printf("  %-9s %s\n", COMMAND_TABLE[command].name, COMMAND_TABLE[command].summary);
    Examples examples = {0};
    examples_list(&examples);
    puts("\nBuilt-in examples (--example NAME):");
    ARRAY_EACH (example, examples)
        printf("  %-9s %s\n", example->name, example->summary);
    examples_free(&examples);
}

static const char *usage_of(Command command) {
    switch (command) {
    case COMMAND_LEARN:
        return "[LESSON.yaml]";
    case COMMAND_IMPORT:
        return "FILE [--unsafe LABELS] [--goal LABELS] [SETTINGS]";
    case COMMAND_INIT:
        return "LOG... [SETTINGS] [OPTIONS]";
    default:
        return "[MODEL.yaml] [LOG...] [SETTINGS] [OPTIONS]";
    }
}

void help_print(Command command) {
    bool takes_file = command == COMMAND_IMPORT || command == COMMAND_LEARN;
    if (command == COMMAND_APPLICATION) {
        print_overview();
    } else {
        const CommandInfo *info = &COMMAND_TABLE[command];
        printf("safemap %s: %s\n\nUsage: safemap %s %s\n\nExample:\n  safemap %s\n", info->name,
               info->summary, info->name, usage_of(command), info->example);
    }
    puts("\nOptions:");
    print_options(command, true);
    print_options(command, false);
    if (command != COMMAND_LEARN)
        puts(takes_file ? "\nSettings, written into the model:"
                        : "\nSettings, which override the model's:");
    for (Setting setting = 0;
         command != COMMAND_LEARN && setting < (takes_file ? LIVE_SETTINGS : SETTINGS); setting++) {
        if (setting == KEYED_SETTINGS)
            puts("\nThe recipe by which every log is read:");
        print_setting(&SETTING_TABLE[setting]);
    }
    puts("\nExit status: 0 done, 1 check found the threshold exceeded, 2 bad usage or input,\na "
         "doubt about the logs, or a failed write.");
}
