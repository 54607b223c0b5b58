#include "safemap/checkers/lines.h"

#include "safemap/base/unicode.h"
#include "safemap/table/records.h"

void lines_open(Lines *lines, const char *path) {
    *lines = (Lines){.place = {path, 0}};
    lines->unpacker = unpacker_open(path, &lines->fault);
}

static ReadStatus read_block(Lines *lines) {
    size_t before = lines->waiting.count;
    ReadStatus status = unpacker_read(lines->unpacker, &lines->waiting, &lines->fault);
    if (memchr(text_string(&lines->waiting) + before, '\0', lines->waiting.count - before))
        lines->binary = true;
    if (status == READ_END || status == READ_FAILED) {
        unpacker_close(lines->unpacker);
        lines->unpacker = NULL;
    }
    return status;
}

/* Reads until whole lines are waiting, and returns their length; 0 if no more will come. */
static size_t await_lines(Lines *lines) {
    size_t length = 0;
    while (!length && lines->unpacker && !lines->binary) {
        size_t searched = lines->waiting.count - MIN(lines->waiting.count, 1);
        if (read_block(lines) == READ_END) {
            length = lines->waiting.count;
        } else {
            size_t fresh = whole_lines_length(text_string(&lines->waiting) + searched,
                                              lines->waiting.count - searched);
            length = fresh ? searched + fresh : 0;
        }
    }
    return lines->binary || *lines->fault.message ? 0 : length;
}

static bool is_ascii(const char *bytes, size_t length) {
    unsigned char all = 0;
    for (size_t i = 0; i < length; i++)
        all |= (unsigned char)bytes[i];
    return all < 0x80;
}

/* Whether there is another line. */
static bool refill(Lines *lines) {
    if (lines->at < lines->text.count)
        return true;
    size_t length = await_lines(lines);
    if (!length)
        return false;
    const char *bytes = lines->waiting.items;
    size_t mark = !lines->place.line && string_starts(bytes, "\ufeff") ? strlen("\ufeff") : 0;
    lines->at = lines->text.count = 0;
    if (is_ascii(bytes, length))
        text_add_bytes(&lines->text, bytes, length);
    else
        unicode_add_repaired(&lines->text, bytes + mark, length - mark);
    text_consume(&lines->waiting, length);
    return lines->text.count > 0;
}

char *lines_next(Lines *lines) {
    if (!refill(lines))
        return NULL;
    char *line = lines->text.items + lines->at;
    size_t length = strcspn(line, "\r\n");
    lines->at += length + 1 + (line[length] == '\r' && line[length + 1] == '\n');
    lines->place.line++;
    while (length && is_blank(line[length - 1]))
        length--;
    line[length] = '\0';
    return skip_blanks(line);
}

char *lines_next_content(Lines *lines) {
    char *line = lines_next(lines);
    while (line && (!*line || *line == '#'))
        line = lines_next(lines);
    return line;
}

const char *lines_ahead(Lines *lines) {
    return refill(lines) ? lines->text.items + lines->at : "";
}

/* It does not wait for a pipe that has fallen silent. */
static void search_for_damage(Lines *lines) {
    for (size_t passed = 0; lines->unpacker && passed < DAMAGE_SEARCH_BYTES;
         passed += lines->waiting.count) {
        text_clear(&lines->waiting);
        if (read_block(lines) == READ_WAIT)
            return;
    }
}

bool lines_close(Lines *lines, bool understood, Error *error) {
    search_for_damage(lines);
    unpacker_close(lines->unpacker);
    ARRAY_FREE(lines->text);
    ARRAY_FREE(lines->waiting);
    if (*lines->fault.message)
        return FAIL(error, NOWHERE, "%s", lines->fault.message);
    if (lines->binary)
        return FAIL(error, (Place){lines->place.file, 0},
                    "this is not a text file; export the model as text");
    return understood;
}

char *cut_word(char **rest) {
    char *word = skip_blanks(*rest), *in = word;
    while (*in > '"' && *in != '[') /* the usual characters, which need no second look */
        in++;
    if (is_blank(*in) || !*in) {
        *rest = in + (*in != '\0');
        *in = '\0';
        return word;
    }
    char *out = in = word;
    int depth = 0;
    for (bool quoted = false; *in && (quoted || depth > 0 || !is_blank(*in)); in++) {
        depth += (*in == '[') - (*in == ']');
        if (*in == '"')
            quoted = !quoted;
        else
            *out++ = *in;
    }
    *rest = in + (*in != '\0');
    *out = '\0';
    return word;
}
