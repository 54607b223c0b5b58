#include "safemap/tui/widgets/terminal_rescue.h"

#include <curses.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

static struct {
    atomic_bool prepared;
    int descriptor;
    struct termios modes;
    char farewell[512];
    size_t length;
} rescue;

static int add_byte(int byte) {
    if (rescue.length < sizeof rescue.farewell)
        rescue.farewell[rescue.length++] = (char)byte;
    return byte;
}

void terminal_rescue_prepare(int descriptor, bool mouse) {
    /* Plain text, a visible cursor, ordinary keys, and the screen as it was. */
    static const char *const CAPABILITIES[] = {"sgr0", "op", "cnorm", "rmkx", "rmcup"};
    rescue.descriptor = descriptor;
    rescue.length = 0;
    for (const char *byte = MOUSE_REPORTS_OFF; mouse && *byte; byte++)
        add_byte(*byte);
    for (size_t i = 0; i < sizeof CAPABILITIES / sizeof *CAPABILITIES; i++) {
        const char *sequence = tigetstr(CAPABILITIES[i]);
        if (sequence)
            tputs(sequence, 1, add_byte);
    }
    rescue.prepared = tcgetattr(descriptor, &rescue.modes) == 0;
}

void terminal_rescue_cancel(void) {
    rescue.prepared = false;
}

void terminal_rescue(void) {
    if (!atomic_exchange(&rescue.prepared, false))
        return;
    /* The main thread may be in the middle of a frame. */
    int own = dup(rescue.descriptor), nowhere = open("/dev/null", O_WRONLY);
    if (own < 0)
        own = rescue.descriptor;
    else if (nowhere >= 0)
        dup2(nowhere, rescue.descriptor);
    ssize_t ignored = write(own, rescue.farewell, rescue.length);
    (void)ignored;
    tcsetattr(own, TCSAFLUSH, &rescue.modes);
}
