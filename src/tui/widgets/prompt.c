#include "safemap/tui/widgets/prompt.h"

#include "safemap/base/unicode.h"

#include <assert.h>
#include <utf8proc.h>

static Strings *history_of(Prompt *prompt) {
    return &prompt->history[prompt->kind == PROMPT_ASKING ? 2 : prompt->kind == '/'];
}

static void replace_line(Prompt *prompt, const char *text) {
    text_clear(&prompt->line);
    text_add(&prompt->line, text);
    prompt->cursor = prompt->line.count;
}

void prompt_open(Prompt *prompt, char kind, const char *text) {
    assert(kind == ':' || kind == '/' || kind == PROMPT_ASKING);
    prompt->kind = kind;
    prompt->recalled = history_of(prompt)->count;
    replace_line(prompt, text);
}

void prompt_ask(Prompt *prompt, const char *label, const char *text, Answerer answer,
                void *context) {
    prompt_open(prompt, PROMPT_ASKING, text);
    prompt->asking.label = label;
    prompt->asking.answer = answer;
    prompt->asking.context = context;
}

static void hand_over_answer(Prompt *prompt) {
    char *line = string_copy(prompt->line.items);
    prompt->asking.answer(prompt->asking.context, line);
    free(line);
}

static void splice(Prompt *prompt, size_t from, size_t to, const char *text) {
    char *line =
        string_format("%.*s%s%s", (int)from, prompt->line.items, text, prompt->line.items + to);
    replace_line(prompt, line);
    prompt->cursor = from + strlen(text);
    free(line);
}

/* The start of the character before the cursor, or after the one at it. */
static size_t neighbour(const Prompt *prompt, int direction) {
    size_t at = prompt->cursor;
    while (direction < 0 ? at > 0 : at < prompt->line.count) {
        at += (size_t)direction;
        if ((prompt->line.items[at] & 0xC0) != 0x80)
            break;
    }
    return at;
}

static size_t word_start(const char *line, size_t at) {
    while (at && line[at - 1] == ' ')
        at--;
    while (at && line[at - 1] != ' ')
        at--;
    return at;
}

static void complete(Prompt *prompt, Completer completer, int direction) {
    Strings *candidates = &prompt->candidates;
    if (candidates->count) {
        prompt->candidate =
            (prompt->candidate + candidates->count + (size_t)direction) % candidates->count;
    } else {
        completer(prompt->line.items, candidates);
        prompt->candidate = 0;
    }
    if (candidates->count)
        replace_line(prompt, candidates->items[prompt->candidate]);
    if (candidates->count == 1)
        strings_free(candidates);
}

static void recall(Prompt *prompt, int direction) {
    const Strings *history = history_of(prompt);
    if (direction < 0 ? prompt->recalled == 0 : prompt->recalled == history->count)
        return;
    prompt->recalled += (size_t)direction;
    replace_line(prompt, prompt->recalled < history->count ? history->items[prompt->recalled] : "");
}

static void insert(Prompt *prompt, int character) {
    uint8_t bytes[5] = {0};
    utf8proc_encode_char(character, bytes);
    splice(prompt, prompt->cursor, prompt->cursor, (char *)bytes);
}

static void edit(Prompt *prompt, int key) {
    if (key == KEY_BACKSPACE)
        splice(prompt, neighbour(prompt, -1), prompt->cursor, "");
    else if (key == KEY_DC || key == CONTROL('D'))
        splice(prompt, prompt->cursor, neighbour(prompt, 1), "");
    else if (key == CONTROL('U') || key == CONTROL('W'))
        splice(prompt, key == CONTROL('U') ? 0 : word_start(prompt->line.items, prompt->cursor),
               prompt->cursor, "");
    else if (key == CONTROL('K'))
        splice(prompt, prompt->cursor, prompt->line.count, "");
    else if (key == KEY_LEFT || key == CONTROL('B') || key == KEY_RIGHT || key == CONTROL('F'))
        prompt->cursor = neighbour(prompt, key == KEY_LEFT || key == CONTROL('B') ? -1 : 1);
    else if (key == KEY_HOME || key == CONTROL('A') || key == KEY_END || key == CONTROL('E'))
        prompt->cursor = key == KEY_HOME || key == CONTROL('A') ? 0 : prompt->line.count;
    else if (key == KEY_UP || key == CONTROL('P') || key == KEY_DOWN || key == CONTROL('N'))
        recall(prompt, key == KEY_UP || key == CONTROL('P') ? -1 : 1);
    else if (key >= ' ' && key < 0x7F)
        insert(prompt, key);
}

bool prompt_handle(Prompt *prompt, Input input, Completer completer) {
    int key = input.kind == INPUT_KEY ? input.key : 0;
    if ((key == KEY_TAB || key == KEY_BTAB) && prompt->kind == ':') {
        complete(prompt, completer, key == KEY_TAB ? 1 : -1);
        return false;
    }
    strings_free(&prompt->candidates);
    Strings *history = history_of(prompt);
    if (key == KEY_RETURN && prompt->line.count &&
        !(history->count && string_equal(ARRAY_LAST(*history), prompt->line.items)))
        ARRAY_PUSH(*history, string_copy(prompt->line.items));
    bool asking = prompt->kind == PROMPT_ASKING;
    if (key == KEY_RETURN || key == KEY_ESCAPE ||
        (key == KEY_BACKSPACE && !prompt->line.count && !asking))
        prompt->kind = 0;
    else if (input.kind == INPUT_TEXT)
        insert(prompt, input.key);
    else
        edit(prompt, key);
    if (key == KEY_RETURN && asking)
        hand_over_answer(prompt);
    return key == KEY_RETURN && !asking;
}

static void draw_candidates(const Prompt *prompt, Rect row) {
    enum { SHOWN_BEFORE = 3 };
    canvas_fill(row, theme_look(LOOK_BAR), " ");
    int x = 0;
    for (size_t i = prompt->candidate > SHOWN_BEFORE ? prompt->candidate - SHOWN_BEFORE : 0;
         i < prompt->candidates.count; i++) {
        const char *line = prompt->candidates.items[i];
        x = canvas_put(row, x, 0, i == prompt->candidate ? LOOK_SELECTED : LOOK_BAR, " %s ",
                       line + word_start(line, strlen(line)));
    }
}

void prompt_draw(const Prompt *prompt, Rect area) {
    Rect row = rect_cut_bottom(&area, 1);
    if (prompt->candidates.count)
        draw_candidates(prompt, rect_cut_bottom(&area, 1));
    canvas_fill(row, theme_look(LOOK_PLAIN), " ");
    int x = prompt->kind == PROMPT_ASKING
                ? canvas_put(row, 1, 0, LOOK_ACCENT, "%s ", prompt->asking.label)
                : canvas_put(row, 0, 0, LOOK_ACCENT, "%c", prompt->kind);
    char *before = string_slice(prompt->line.items, prompt->cursor);
    const char *shown = before;
    for (int width = unicode_width(before); *shown && width > row.width - x - 2;)
        width -= unicode_char_width(unicode_next_visible(&shown));
    canvas_put(row, x, 0, LOOK_PLAIN, "%s", prompt->line.items + (shown - before));
    move(row.y, row.x + x + unicode_width(shown));
    free(before);
}

void prompt_free(Prompt *prompt) {
    ARRAY_FREE(prompt->line);
    for (size_t i = 0; i < COUNT_OF(prompt->history); i++)
        strings_free(&prompt->history[i]);
    strings_free(&prompt->candidates);
}
