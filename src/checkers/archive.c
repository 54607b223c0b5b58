#include "safemap/checkers/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>

enum { BLOCK_BYTES = 1 << 16, TAR_SIGNATURE_AT = 257 };

static const char *const LIBRARY_NAMES[] = {
#if defined(__APPLE__)
    "libarchive.13.dylib", "libarchive.2.dylib", "libarchive.dylib"
#elif defined(__FreeBSD__)
    "libarchive.so.13", "libarchive.so.7", "libarchive.so"
#else
    "libarchive.so.13", "libarchive.so"
#endif
};

#define EACH_FUNCTION(DO)                                                                          \
    DO(entry_filetype)                                                                             \
    DO(entry_size)                                                                                 \
    DO(error_string)                                                                               \
    DO(read_data)                                                                                  \
    DO(read_free)                                                                                  \
    DO(read_new)                                                                                   \
    DO(read_next_header)                                                                           \
    DO(read_open_filename)                                                                         \
    DO(read_support_filter_gzip)                                                                   \
    DO(read_support_filter_xz)                                                                     \
    DO(read_support_format_raw)                                                                    \
    DO(read_support_format_tar)

static struct {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `name` is declared here */
#define DECLARE(name) __typeof__(archive_##name) *name;
    EACH_FUNCTION(DECLARE)
    char fault[300]; /* empty if all of them were found */
} library;

struct Archive {
    struct archive *reader;
    struct archive_entry *file; /* NULL after the last */
    Place place;
};

static void keep_first_fault(void) {
    const char *cause = dlerror();
    if (!*library.fault)
        snprintf(library.fault, sizeof library.fault, "%s", cause ? cause : "it is incomplete");
}

static void find_function(void *handle, const char *name, void *function) {
    void *address = dlsym(handle, name);
    if (!address)
        keep_first_fault();
    memcpy(function, &address, sizeof address);
}

static void load_library(void) {
    void *handle = NULL;
    for (size_t i = 0; !handle && i < COUNT_OF(LIBRARY_NAMES); i++) {
        handle = dlopen(LIBRARY_NAMES[i], RTLD_LAZY | RTLD_LOCAL);
        if (!handle)
            keep_first_fault();
    }
    if (!handle)
        return;
    *library.fault = '\0';
#define FIND(name) find_function(handle, "archive_" #name, &library.name);
    EACH_FUNCTION(FIND)
}

bool archive_is_tar(const Text *start) {
    return start->count > TAR_SIGNATURE_AT && strlen(start->items) < TAR_SIGNATURE_AT &&
           string_starts(start->items + TAR_SIGNATURE_AT, "ustar");
}

static bool refuse_damage(const Archive *archive, Error *error) {
    memory_require(errno != ENOMEM);
    const char *cause = library.error_string(archive->reader);
    return FAIL(error, archive->place,
                "cannot unpack it (%s); check the name, or export or copy it again",
                cause ? cause : "damaged");
}

static bool find_next_file(Archive *archive, Error *error) {
    do {
        int status = library.read_next_header(archive->reader, &archive->file);
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) {
            archive->file = NULL;
            return status == ARCHIVE_EOF || refuse_damage(archive, error);
        }
    } while (library.entry_filetype(archive->file) == AE_IFDIR);
    return true;
}

Archive *archive_open(const char *path, Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_library);
    if (*library.fault) {
        error_set(error, (Place){path, 0},
                  "xz and tar files need libarchive, which cannot be loaded (%s); install it, or "
                  "unpack the file",
                  library.fault);
        return NULL;
    }
    struct archive *reader = library.read_new();
    memory_require(reader != NULL);
    Archive *archive = NEW(Archive, 1);
    *archive = (Archive){.reader = reader, .place = {path, 0}};
    library.read_support_filter_gzip(reader);
    library.read_support_filter_xz(reader);
    memory_require(library.read_support_format_tar(reader) == ARCHIVE_OK);
    memory_require(library.read_support_format_raw(reader) == ARCHIVE_OK);
    if (library.read_open_filename(reader, path, BLOCK_BYTES) == ARCHIVE_OK
            ? find_next_file(archive, error)
            : refuse_damage(archive, error))
        return archive;
    archive_close(archive);
    return NULL;
}

uint64_t archive_stated_size(const Archive *archive) {
    la_int64_t size = archive->file ? library.entry_size(archive->file) : 0;
    return (uint64_t)MAX(size, 0);
}

static bool check_end(Archive *archive, Error *error) {
    return find_next_file(archive, error) &&
           (!archive->file ||
            FAIL(error, archive->place,
                 "this archive holds several files; unpack it, and name the model"));
}

ReadStatus archive_read(Archive *archive, Text *bytes, size_t most, Error *error) {
    if (!archive->file)
        return READ_END;
    ARRAY_RESERVE(*bytes, bytes->count + most + 1);
    la_ssize_t got = library.read_data(archive->reader, bytes->items + bytes->count, most);
    bytes->count += (size_t)MAX(got, 0);
    bytes->items[bytes->count] = '\0';
    if (got > 0)
        return READ_DATA;
    bool ended = got == 0 ? check_end(archive, error) : refuse_damage(archive, error);
    return ended ? READ_END : READ_FAILED;
}

void archive_close(Archive *archive) {
    if (!archive)
        return;
    library.read_free(archive->reader);
    free(archive);
}
