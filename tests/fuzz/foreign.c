/* The input is a .tra file, then, each after a form feed, its .lab, its .sta and a condition for
   the unsafe states. If it starts with @ or a slash, the first part is a .drn file instead.

   A first byte from 1 to 7 is no part of that. It packs the first file: 1 in a tar archive, 2 by
   xz, 3 both. With 4 added, a byte of the packed file is then spoilt; the second byte says which.
 */
#include "exercise.h"
#include "safemap/exchange/import.h"

#include <archive.h>
#include <archive_entry.h>

enum { AS_TAR = 1, BY_XZ = 2, SPOILT = 4 };

typedef struct {
    int how;
    size_t spoilt_at;
} Packing;

static Packing take_packing(const char **text, size_t *size) {
    const unsigned char *bytes = (const unsigned char *)*text;
    if (*size < 2 || !bytes[0] || bytes[0] > (AS_TAR | BY_XZ | SPOILT))
        return (Packing){0};
    *text += 2;
    *size -= 2;
    return (Packing){bytes[0], bytes[1]};
}

static void write_packed(const char *name, const char *text, size_t length, Packing packing) {
    enum { ROOM_FOR_HEADERS = 1 << 14 };
    size_t room = 2 * length + ROOM_FOR_HEADERS, used = 0;
    char *packed = NEW(char, room);
    struct archive *archive = archive_write_new();
    struct archive_entry *entry = archive_entry_new();
    archive_write_set_format(archive,
                             packing.how & AS_TAR ? ARCHIVE_FORMAT_TAR_USTAR : ARCHIVE_FORMAT_RAW);
    if (packing.how & BY_XZ) {
        archive_write_add_filter_xz(archive);
        archive_write_set_filter_option(archive, "xz", "compression-level", "0");
    }
    archive_write_set_bytes_in_last_block(archive, 1);
    archive_entry_set_pathname(entry, "model");
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, (la_int64_t)length);
    if (archive_write_open_memory(archive, packed, room, &used) != ARCHIVE_OK ||
        archive_write_header(archive, entry) != ARCHIVE_OK ||
        archive_write_data(archive, text, length) < 0 || archive_write_close(archive) != ARCHIVE_OK)
        abort();
    if ((packing.how & SPOILT) && used)
        packed[packing.spoilt_at % used] ^= 1;
    fixture_write(name, packed, used);
    archive_entry_free(entry);
    archive_write_free(archive);
    free(packed);
}

/* Numbers of states just within the limit are slow under sanitizers, and the tests of the limits
   cover them. */
static bool is_tame(const char *text, size_t size) {
    size_t digits = 0;
    for (size_t i = 0; i <= size; i++) {
        bool digit = i < size && is_digit(text[i]);
        bool whole = digits == i || text[i - digits - 1] != '.';
        if (!digit && whole && digits > 3 && digits < 8)
            return false;
        if (i && digit && (text[i - 1] == 'e' || text[i - 1] == 'E' || text[i - 1] == '+'))
            return false;
        digits = digit ? digits + 1 : 0;
    }
    return true;
}

/* What `import` writes must load. */
static void check_import(const char *path, const Inputs *settings) {
    Inputs imported = {.model_path = string_copy(fixture_path("imported.yaml"))};
    Notes notes = {0};
    Error error;
    if (import_model(path, settings, imported.model_path, &notes, &error)) {
        Workspace workspace;
        if (!fixture_load(&workspace, &imported, &error)) {
            fprintf(stderr, "%s\n", error.message);
            abort();
        }
        workspace_free(&workspace);
    }
    notes_free(&notes);
    inputs_free(&imported);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *text = (const char *)data;
    Packing packing = take_packing(&text, &size);
    char first[sizeof "m.tra.xz"];
    snprintf(first, sizeof first, "m.%s%s", size && (*text == '@' || *text == '/') ? "drn" : "tra",
             packing.how & BY_XZ ? ".xz" : "");
    const char *files[] = {first, "m.lab", "m.sta"};
    if (!is_tame(text, size))
        return 0;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *end = size ? memchr(text, '\f', size) : NULL;
        size_t length = end ? (size_t)(end - text) : size;
        if (i == 0 && packing.how)
            write_packed(first, text, length, packing);
        else
            fixture_write(files[i], text, length);
        text += length + (end != NULL);
        size -= length + (end != NULL);
    }
    Inputs inputs = {0};
    char *path = string_copy(fixture_path(files[0]));
    inputs.values[SETTING_HORIZON] = string_copy("3");
    inputs.values[SETTING_POLICY] = string_copy("safest");
    if (size && *text)
        inputs.values[SETTING_UNSAFE_WHEN] = string_slice(text, size);
    check_import(path, &inputs);
    inputs.model_path = path;
    exercise(&inputs);
    inputs_free(&inputs);
    return 0;
}
