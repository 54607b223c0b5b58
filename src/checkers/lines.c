#include "safemap/checkers/lines.h"

#include "safemap/base/unicode.h"
#include "safemap/table/stream.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>

#define MOST_BYTES ((size_t)2 << 30)

enum { BLOCK_BYTES = 1 << 16, TAR_SIGNATURE_AT = 257 };

bool lines_is_tar_archive(const Text *start) {
    return start->count > TAR_SIGNATURE_AT && strlen(start->items) < TAR_SIGNATURE_AT &&
           string_starts(start->items + TAR_SIGNATURE_AT, "ustar");
}

static bool refuse_damage(struct archive *archive, Place place, Error *error) {
    memory_require(errno != ENOMEM);
    const char *cause = archive_error_string(archive);
    return FAIL(error, place, "cannot unpack it (%s); check the name, or export or copy it again",
                cause ? cause : "damaged");
}

static bool read_member(struct archive *archive, Text *bytes, Place place, Error *error) {
    char block[BLOCK_BYTES];
    for (la_ssize_t got; (got = archive_read_data(archive, block, sizeof block));) {
        if (got < 0)
            return refuse_damage(archive, place, error);
        text_add_bytes(bytes, block, (size_t)got);
        if (bytes->count > MOST_BYTES)
            return FAIL(error, place, "the file is over the limit of %zu MiB; use a smaller model",
                        MOST_BYTES >> 20);
    }
    return true;
}

static bool read_only_member(struct archive *archive, Text *bytes, Place place, Error *error) {
    struct archive_entry *entry = NULL;
    int files = 0;
    for (int status; (status = archive_read_next_header(archive, &entry)) != ARCHIVE_EOF;) {
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return refuse_damage(archive, place, error);
        if (archive_entry_filetype(entry) == AE_IFDIR)
            continue;
        if (files++)
            return FAIL(error, place,
                        "this archive holds several files; unpack it, and name the model");
        if (!read_member(archive, bytes, place, error))
            return false;
    }
    return true;
}

static bool unpack(Lines *lines, Error *error) {
    struct archive *archive = archive_read_new();
    memory_require(archive != NULL);
    Text bytes = {0};
    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_xz(archive);
    memory_require(archive_read_support_format_tar(archive) == ARCHIVE_OK);
    memory_require(archive_read_support_format_raw(archive) == ARCHIVE_OK);
    bool ok = archive_read_open_filename(archive, lines->place.file, BLOCK_BYTES) == ARCHIVE_OK
                  ? read_only_member(archive, &bytes, lines->place, error)
                  : refuse_damage(archive, lines->place, error);
    archive_read_free(archive);
    size_t mark = string_starts(text_string(&bytes), "\ufeff") ? strlen("\ufeff") : 0;
    text_clear(&lines->text);
    unicode_add_repaired(&lines->text, text_string(&bytes) + mark, bytes.count - mark);
    ARRAY_FREE(bytes);
    return ok;
}

bool lines_open(Lines *lines, const char *path, Error *error) {
    *lines = (Lines){.place = {path, 0}};
    /* A stream checks gzip's checksum, which libarchive does not, so it has the first go. */
    bool xz = string_ends(path, ".xz");
    if (!xz && !stream_read_file(path, MOST_BYTES, &lines->text, error))
        return false;
    if ((xz || (lines_is_tar_archive(&lines->text) && !source_is_pipe(path))) &&
        !unpack(lines, error))
        return false;
    return strlen(text_string(&lines->text)) == lines->text.count ||
           FAIL(error, lines->place, "this is not a text file; export the model as text");
}

char *lines_next(Lines *lines) {
    if (lines->at >= lines->text.count)
        return NULL;
    char *line = lines->text.items + lines->at;
    size_t length = strcspn(line, "\r\n");
    lines->at += length + 1 + (line[length] == '\r' && line[length + 1] == '\n');
    lines->place.line++;
    while (length && strchr(" \t", line[length - 1]))
        length--;
    line[length] = '\0';
    return line + strspn(line, " \t");
}

char *cut_word(char **rest) {
    char *word = *rest + strspn(*rest, " \t"), *in = word, *out = word;
    int depth = 0;
    for (bool quoted = false; *in && (quoted || depth > 0 || !strchr(" \t", *in)); in++) {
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

char *lines_next_content(Lines *lines) {
    char *line = lines_next(lines);
    while (line && (!*line || *line == '#'))
        line = lines_next(lines);
    return line;
}

const char *lines_ahead(const Lines *lines) {
    const char *rest = lines->at < lines->text.count ? lines->text.items + lines->at : "";
    return rest + strspn(rest, " \t\r\n");
}

void lines_close(Lines *lines) {
    ARRAY_FREE(lines->text);
}
