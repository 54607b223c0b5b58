#include "safemap/tui/widgets/canvas.h"

#include "safemap/base/unicode.h"

#include <wchar.h>

Rect rect_part(Rect area, int x, int y, int width, int height) {
    x = CLAMP(x, 0, area.width);
    y = CLAMP(y, 0, area.height);
    return (Rect){area.x + x, area.y + y, CLAMP(width, 0, area.width - x),
                  CLAMP(height, 0, area.height - y)};
}

Rect rect_cut_top(Rect *area, int height) {
    Rect strip = rect_part(*area, 0, 0, area->width, height);
    *area = rect_part(*area, 0, height, area->width, area->height);
    return strip;
}

Rect rect_cut_bottom(Rect *area, int height) {
    Rect strip = rect_part(*area, 0, area->height - height, area->width, height);
    area->height -= strip.height;
    return strip;
}

Rect rect_cut_right(Rect *area, int width) {
    Rect strip = rect_part(*area, area->width - width, 0, width, area->height);
    area->width -= strip.width;
    return strip;
}

bool rect_contains(Rect area, int x, int y) {
    return x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
}

int canvas_styled(Rect area, int x, int y, Style style, const char *text) {
    enum { LONGEST = 1024 };
    static Text shown;
    wchar_t line[LONGEST + 2];
    int length = 0, fitting = 0, fitting_end = x, end = x;
    shown.count = 0;
    unicode_add_visible(&shown, text);
    for (const char *at = shown.items; *at && length < LONGEST && end <= area.width;) {
        wchar_t character = (wchar_t)unicode_next_visible(&at);
        int width = character < 0x7F ? 1 : wcwidth(character);
        line[length++] = width < 0 ? L'?' : character;
        end += width < 0 ? 1 : width;
        if (end < area.width) {
            fitting = length;
            fitting_end = end;
        }
    }
    if (y < 0 || y >= area.height || x < 0 || x >= area.width)
        return end;
    if (end > area.width) {
        line[fitting] = unicode_shows_ascii() ? L'>' : L'…';
        length = fitting + 1;
        end = fitting_end + 1;
    }
    theme_apply(style);
    mvaddnwstr(area.y + y, area.x + x, line, length);
    return end;
}

int canvas_put(Rect area, int x, int y, Look look, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);
    x = canvas_styled(area, x, y, theme_look(look), text_string(&text));
    ARRAY_FREE(text);
    return x;
}

bool canvas_right(Rect area, int least_x, int y, Look look, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);
    int x = area.width - unicode_width(text_string(&text));
    if (x >= least_x)
        canvas_styled(area, x, y, theme_look(look), text_string(&text));
    ARRAY_FREE(text);
    return x >= least_x;
}

void text_wrap(const char *text, int width, Strings *lines) {
    Text shown = {0};
    unicode_add_visible(&shown, text);
    int indent = (int)MIN(strspn(text, " "), (size_t)MAX(width, 0) / 2);
    const char *start = shown.items;
    do {
        const char *at = start, *end = start, *space = NULL;
        int margin = start == shown.items ? 0 : indent;
        for (int used = margin; *at && (used += unicode_char_width(unicode_next_visible(&at))) <=
                                           MAX(width, margin + 2);
             end = at)
            if (*at == ' ' && at[-1] != ' ')
                space = at;
        if (*end && space)
            end = space;
        strings_addf(lines, "%*s%.*s", margin, "", (int)(end - start), start);
        start = end + strspn(end, " ");
    } while (*start);
    ARRAY_FREE(shown);
}

int canvas_paragraph(Rect area, int y, Look look, const char *text) {
    Strings lines = {0};
    text_wrap(text, area.width, &lines);
    ARRAY_EACH (line, lines)
        canvas_styled(area, 0, y++, theme_look(look), *line);
    strings_free(&lines);
    return y;
}

void canvas_fill(Rect area, Style style, const char *glyph) {
    Text row = {0};
    for (int x = 0; x < area.width; x++)
        text_add(&row, glyph);
    for (int y = 0; y < area.height; y++)
        canvas_styled(area, 0, y, style, text_string(&row));
    ARRAY_FREE(row);
}

void canvas_bar(Rect area, double share, Look look) {
    static const char *const EIGHTHS[] = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
    int eighths = (int)(CLAMP(share, 0, 1) * area.width * 8 + (unicode_shows_ascii() ? 4 : 0.5));
    canvas_fill(rect_part(area, 0, 0, eighths / 8, 1), theme_look(look), "█");
    if (!unicode_shows_ascii())
        canvas_styled(area, eighths / 8, 0, theme_look(look), EIGHTHS[eighths % 8]);
}

const char *canvas_spark(double height) {
    static const char *const BLOCKS[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"},
                             *const LETTERS[] = {"_", "_", ".", ".", "-", "=", "*", "#"};
    return (unicode_shows_ascii() ? LETTERS : BLOCKS)[height > 0 ? (int)MIN(height * 8, 7) : 0];
}

Rect canvas_frame(Rect area, const char *title) {
    static const char *const CORNERS[] = {"┌", "┐", "└", "┘"};
    Style line = theme_look(LOOK_FAINT);
    canvas_fill(area, line, "│");
    canvas_fill(rect_part(area, 1, 0, area.width - 2, area.height), line, "─");
    canvas_fill(rect_part(area, 1, 1, area.width - 2, area.height - 2), theme_look(LOOK_PLAIN),
                " ");
    for (int corner = 0; corner < 4; corner++)
        canvas_styled(area, corner % 2 * (area.width - 1), corner / 2 * (area.height - 1), line,
                      CORNERS[corner]);
    canvas_put(rect_part(area, 2, 0, area.width - 4, 1), 0, 0, LOOK_ACCENT, " %s ", title);
    return rect_part(area, 2, 1, area.width - 4, area.height - 2);
}

Rect canvas_side_panel(Rect *area, int width) {
    Rect panel = rect_cut_right(area, width);
    canvas_fill(rect_part(panel, 0, 0, 1, panel.height), theme_look(LOOK_FAINT), "│");
    return rect_part(panel, 2, 0, panel.width - 2, panel.height);
}

void scroll_to_show(int *top, int at, int shown, int count) {
    *top = CLAMP(*top, at - shown + 1, at);
    *top = CLAMP(*top, 0, MAX(count - shown, 0));
}
