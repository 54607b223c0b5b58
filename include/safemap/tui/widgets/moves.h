/* Sets of keys that move, and what each means. `which` is a key's position in its set. */
#ifndef SAFEMAP_TUI_WIDGETS_MOVES_H
#define SAFEMAP_TUI_WIDGETS_MOVES_H

#include "safemap/base/memory.h"
#include "safemap/tui/widgets/terminal.h"

#define ARROW_KEYS                                                                                 \
    { KEY_LEFT, 'h', KEY_RIGHT, 'l', KEY_UP, 'k', KEY_DOWN, 'j' }
#define PAGE_KEYS                                                                                  \
    { KEY_PPAGE, KEY_NPAGE, KEY_HOME, KEY_END, 'g', 'G' }

typedef struct {
    int across, down;
} Move;

/* For ARROW_KEYS. */
static inline Move move_of(int which) {
    static const Move MOVES[] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    return MOVES[which / 2];
}

/* For a pair of keys: -1 for the first and 1 for the second. */
static inline int sign_of(int which) {
    return which % 2 ? 1 : -1;
}

/* For PAGE_KEYS. */
static inline int page_distance(int which, int page) {
    enum { ALL_THE_WAY = 1 << 30 };
    return sign_of(which) * (which < 2 ? MAX(page, 1) : ALL_THE_WAY);
}

#endif
