#include "safemap/tui/widgets/terminal.h"

#include "safemap/tui/widgets/terminal_rescue.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <term.h>
#include <unistd.h>

enum { KEY_MOUSE_REPORT = KEY_MAX + 900, KEY_OLD_MOUSE_REPORT, SEQUENCE_MS = 30 };

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGWINCH, SIGTSTP, SIGCONT};

static struct {
    SCREEN *screen;
    FILE *in, *out;
    int signals[2];
    bool mouse;
    int empty_reads;
    struct sigaction earlier[COUNT_OF(SIGNALS)];
} terminal;

static void note_signal(int number) {
    int saved = errno;
    unsigned char byte = (unsigned char)number;
    ssize_t ignored = write(terminal.signals[1], &byte, 1);
    (void)ignored;
    errno = saved;
}

static void handle_signal(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(number, &action, NULL);
}

/* The reports are asked for and read here, in xterm's SGR form, because the terminfo entries of
   screen and tmux describe only an older form, which ends at column 223. Terminals that do not know
   the SGR form send the older one all the same. */
static void report_mouse(bool on) {
    if (!terminal.mouse)
        return;
    fputs(on ? "\033[?1000h\033[?1002h\033[?1006h" : MOUSE_REPORTS_OFF, terminal.out);
    fflush(terminal.out);
}

/* Nearly every terminal that a host has not heard of is a kind of xterm. */
static const char *find_description(void) {
    const char *name = getenv("TERM");
    const char *candidates[] = {name && *name ? name : "xterm", "xterm-256color", "xterm", "screen",
                                "vt100"};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        int status = 0;
        if (setupterm(candidates[i], fileno(terminal.out), &status) != OK)
            continue;
        bool addressable = tigetstr("cup") != NULL;
        terminal.mouse = tigetstr("kmous") != NULL && !string_starts(candidates[i], "linux");
        if (addressable)
            terminal_rescue_prepare(fileno(terminal.out), terminal.mouse);
        del_curterm(cur_term);
        return addressable ? candidates[i] : NULL;
    }
    return NULL;
}

static void learn_keys(void) {
    static const struct {
        const char *sequence;
        int key;
    } KEYS[] = {{"\033[A", KEY_UP},
                {"\033[B", KEY_DOWN},
                {"\033[C", KEY_RIGHT},
                {"\033[D", KEY_LEFT},
                {"\033[H", KEY_HOME},
                {"\033[F", KEY_END},
                {"\033[1~", KEY_HOME},
                {"\033[4~", KEY_END},
                {"\033[Z", KEY_BTAB},
                {"\033[<", KEY_MOUSE_REPORT},
                {"\033[M", KEY_OLD_MOUSE_REPORT}};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        define_key(KEYS[i].sequence, 0);
        define_key(KEYS[i].sequence, KEYS[i].key);
    }
}

bool terminal_open(Error *error) {
    terminal.out = stdout;
    terminal.in = isatty(STDIN_FILENO) ? stdin : fopen("/dev/tty", "r");
    if (!isatty(STDOUT_FILENO) || !terminal.in)
        return FAIL(error, NOWHERE,
                    "the heatmap needs a terminal; over SSH use ssh -t, or use a command such as "
                    "solve or check (see --help)");
    const char *name = find_description();
    if (!name || pipe(terminal.signals) != 0)
        return FAIL(error, NOWHERE,
                    "this terminal cannot move its cursor; set TERM, for example to xterm, or use "
                    "a command such as solve");
    fcntl(terminal.signals[0], F_SETFL, O_NONBLOCK);
    fcntl(terminal.signals[1], F_SETFL, O_NONBLOCK);
    /* ncurses leaves alone the signals that already have a handler. */
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        sigaction(SIGNALS[i], NULL, &terminal.earlier[i]);
        handle_signal(SIGNALS[i], note_signal);
    }
    terminal.screen = newterm(name, terminal.out, terminal.in);
    if (!terminal.screen)
        return FAIL(error, NOWHERE, "cannot set up the terminal; check TERM");
    cbreak();
    noecho();
    keypad(stdscr, true);
    nodelay(stdscr, true);
    set_escdelay(SEQUENCE_MS);
    typeahead(-1);
    curs_set(0);
    learn_keys();
    report_mouse(true);
    return true;
}

static void take_new_size(void) {
    struct winsize size;
    if (ioctl(fileno(terminal.out), TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col)
        resize_term(size.ws_row, size.ws_col);
    clearok(curscr, true);
}

static void suspend(void) {
    report_mouse(false);
    endwin();
    handle_signal(SIGTSTP, SIG_DFL);
    raise(SIGTSTP);
    handle_signal(SIGTSTP, note_signal);
    reset_prog_mode();
    report_mouse(true);
}

Wakening terminal_wait(int first, int second, int milliseconds) {
    enum { MOST_EMPTY_READS = 100 };
    struct pollfd watched[] = {{fileno(terminal.in), POLLIN, 0},
                               {terminal.signals[0], POLLIN, 0},
                               {first, POLLIN, 0},
                               {second, POLLIN, 0}};
    int ready = poll(watched, COUNT_OF(watched), milliseconds);
    Wakening wakening = {.input = watched[0].revents & POLLIN,
                         .other = watched[2].revents || watched[3].revents};
    for (unsigned char number = 0;
         (ready < 0 || watched[1].revents) && read(terminal.signals[0], &number, 1) == 1;) {
        if (number == SIGTSTP)
            suspend();
        if (number == SIGTSTP || number == SIGCONT || number == SIGWINCH)
            wakening.resized = true;
        else
            wakening.fatal_signal = number;
    }
    /* A terminal that has gone may be for ever readable, with nothing to read. */
    terminal.empty_reads += wakening.input;
    if ((watched[0].revents & (POLLHUP | POLLERR | POLLNVAL)) ||
        terminal.empty_reads > MOST_EMPTY_READS)
        wakening.fatal_signal = SIGHUP;
    if (wakening.resized)
        take_new_size();
    return wakening;
}

/* The rest of an escape sequence, up to its final letter. */
static char read_sequence(char *parameters, size_t size) {
    size_t length = 0;
    int byte = 0;
    timeout(SEQUENCE_MS * 10);
    while ((byte = getch()) >= ' ' && byte < '@')
        if (length + 1 < size)
            parameters[length++] = (char)byte;
    parameters[length] = '\0';
    nodelay(stdscr, true);
    return (char)byte;
}

/* Columns and rows count from 1. In the older form, all buttons at once mean a release. */
static Input mouse_input(int code, int column, int row, bool pressed) {
    enum { BUTTONS = 3, MOTION = 32, WHEEL = 64 };
    Input input = {INPUT_RELEASE, code & 1 ? 1 : -1, column - 1, row - 1};
    if (code & WHEEL)
        input.kind = code & 2 ? INPUT_RELEASE : INPUT_WHEEL;
    else if (pressed && !(code & BUTTONS))
        input.kind = code & MOTION ? INPUT_DRAG : INPUT_PRESS;
    return input;
}

static Input read_mouse(void) {
    char parameters[32], final = read_sequence(parameters, sizeof parameters), *at = parameters;
    int numbers[3];
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        numbers[i] = (int)(strtol(at + (*at == ';'), &at, 10) & 0xFFFF);
    return mouse_input(numbers[0], numbers[1], numbers[2], final == 'M');
}

/* Three bytes, each a number plus 32. A place past 223 comes as 0, and is nowhere. */
static Input read_old_mouse(void) {
    enum { OFFSET = 32, DELETE = 0x7F };
    int numbers[3];
    bool valid = true;
    timeout(SEQUENCE_MS * 10);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        int byte = getch();
        numbers[i] = (byte == KEY_BACKSPACE ? DELETE : byte) - OFFSET;
        valid = valid && numbers[i] >= 0;
    }
    nodelay(stdscr, true);
    return valid ? mouse_input(numbers[0], numbers[1], numbers[2], true)
                 : (Input){.kind = INPUT_RELEASE};
}

/* The letters of a sequence that ncurses does not know must not act as keys. */
static bool swallow_sequence(void) {
    char parameters[32];
    int next = getch();
    bool is_sequence = next == '[' || next == 'O';
    if (is_sequence)
        read_sequence(parameters, sizeof parameters);
    else if (next != ERR)
        ungetch(next);
    return is_sequence;
}

Input terminal_read(void) {
    wint_t character = 0;
    int kind = get_wch(&character), key = (int)character;
    if (kind == ERR)
        return (Input){.kind = INPUT_NONE};
    terminal.empty_reads = 0;
    if (kind == OK && key > 0x7F)
        return (Input){.kind = INPUT_TEXT, .key = key};
    if (key == KEY_MOUSE_REPORT)
        return read_mouse();
    if (key == KEY_OLD_MOUSE_REPORT)
        return read_old_mouse();
    if (key == KEY_ESCAPE && swallow_sequence())
        key = 0;
    if (key == '\r' || key == KEY_ENTER)
        key = KEY_RETURN;
    return (Input){.kind = INPUT_KEY, .key = key == 0x7F || key == '\b' ? KEY_BACKSPACE : key};
}

void terminal_close(void) {
    SCREEN *screen = terminal.screen;
    terminal.screen = NULL;
    if (!screen)
        return;
    report_mouse(false);
    endwin();
    terminal_rescue_cancel();
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++)
        sigaction(SIGNALS[i], &terminal.earlier[i], NULL);
}
