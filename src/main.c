#include "safemap/base/ending.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/output_file.h"
#include "safemap/base/threads.h"
#include "safemap/base/unicode.h"
#include "safemap/cli/commands.h"
#include "safemap/tui/lesson_progress.h"
#include "safemap/tui/tui.h"

#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <signal.h>
#include <unistd.h>

/* A file that was opened in the place of a closed standard stream would get its messages. */
static void plug_closed_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static int dispatch(Arguments *arguments, Error *error) {
    int64_t threads = 0;
    if (arguments->values[OPTION_HELP] || arguments->values[OPTION_VALUES] ||
        arguments->values[OPTION_VERSION]) {
        if (arguments->values[OPTION_HELP])
            help_print(arguments->command);
        else if (arguments->values[OPTION_VALUES])
            help_print_values(arguments->values[OPTION_VALUES]);
        else
            puts("safemap " SAFEMAP_VERSION);
        return output_file_write(NULL, "", error) ? EXIT_DONE : EXIT_TROUBLE;
    }
    if (!option_whole(arguments, OPTION_THREADS, 1, MAX_THREADS, &threads, error))
        return EXIT_TROUBLE;
    threads_set((int)threads);
    bool interactive =
        arguments->command == COMMAND_APPLICATION || arguments->command == COMMAND_LEARN;
    /* What goes to a file or a pipe is UTF-8 whatever the locale. */
    unicode_show_ascii(
        !string_equal(nl_langinfo(CODESET), "UTF-8") &&
        (interactive || (isatty(STDOUT_FILENO) && !arguments->values[OPTION_OUTPUT])));
    if (!interactive)
        return commands_run(arguments, error);
    const char *lesson = NULL;
    if (arguments->command == COMMAND_LEARN)
        lesson = arguments->file ? arguments->file : FIRST_LESSON;
    int signal_number = 0;
    bool ok = tui_run(&arguments->inputs, lesson, &signal_number, error);
    if (signal_number)
        ending_by_signal(signal_number);
    return ok ? EXIT_DONE : EXIT_TROUBLE;
}

int main(int argc, char **argv) {
    plug_closed_streams();
    ending_prepare(EXIT_TROUBLE, tui_abandon);
    memory_fit_to_cap();
    setlocale(LC_CTYPE, "");
    signal(SIGXFSZ, SIG_IGN); /* a write past the limit on file size then fails like any other */
    Arguments arguments;
    Error error = {""};
    int status = arguments_parse(&arguments, argc, argv, &error) ? dispatch(&arguments, &error)
                                                                 : EXIT_TROUBLE;
    tui_abandon();
    if (status == EXIT_TROUBLE && error.message[0])
        print_visible(stderr, "safemap: %s\n", error.message);
    inputs_free(&arguments.inputs);
    ending_as_planned();
    return status;
}
