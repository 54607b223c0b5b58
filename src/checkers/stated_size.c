#include "safemap/checkers/stated_size.h"

#include "safemap/base/text.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { WORD_BYTES = 4, XZ_FOOTER_BYTES = 12, MOST_INDEX_BYTES = 1 << 20 };

static bool read_at(int descriptor, off_t offset, unsigned char *bytes, size_t length) {
    return offset >= 0 && pread(descriptor, bytes, length, offset) == (ssize_t)length;
}

static uint32_t word_at(const unsigned char *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* The last word is the size of the last member, less any multiple of 4 GiB. */
static uint64_t gzip_size(int descriptor, off_t end) {
    unsigned char word[WORD_BYTES];
    return read_at(descriptor, end - WORD_BYTES, word, sizeof word) ? word_at(word) : 0;
}

/* Seven bits a byte, the lowest first, up to a byte whose top bit is clear. */
static uint64_t take_xz_number(const unsigned char **at, const unsigned char *end) {
    uint64_t number = 0;
    for (int shift = 0; *at < end && shift < 63; shift += 7) {
        unsigned char byte = *(*at)++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            break;
    }
    return number;
}

/* A zero, the number of blocks, each one's packed and unpacked size, padding and a checksum. */
static uint64_t sum_xz_index(const unsigned char *index, size_t length) {
    const unsigned char *at = index + 1, *end = index + length - WORD_BYTES;
    if (index[0] || crc32(0, index, (uInt)(end - index)) != word_at(end))
        return 0;
    uint64_t total = 0;
    for (uint64_t blocks = take_xz_number(&at, end); blocks > 0 && at < end; blocks--) {
        take_xz_number(&at, end);
        total += take_xz_number(&at, end);
    }
    return total;
}

/* The footer holds a checksum, the length of the index before it, two flags and "YZ". */
static uint64_t xz_size(int descriptor, off_t end) {
    unsigned char footer[XZ_FOOTER_BYTES];
    if (!read_at(descriptor, end - XZ_FOOTER_BYTES, footer, sizeof footer) ||
        memcmp(footer + sizeof footer - 2, "YZ", 2) != 0 ||
        word_at(footer + WORD_BYTES) >= MOST_INDEX_BYTES / WORD_BYTES)
        return 0;
    size_t length = ((size_t)word_at(footer + WORD_BYTES) + 1) * WORD_BYTES;
    unsigned char *index = NEW(unsigned char, length);
    uint64_t size = read_at(descriptor, end - XZ_FOOTER_BYTES - (off_t)length, index, length)
                        ? sum_xz_index(index, length)
                        : 0;
    free(index);
    return size;
}

static StatedSize size_of_open_file(int descriptor, off_t end) {
    static const char GZIP[] = "\x1f\x8b", XZ[] = "\xfd\x37\x7a\x58\x5a";
    unsigned char start[sizeof XZ];
    if (!read_at(descriptor, 0, start, sizeof start))
        return (StatedSize){0};
    if (memcmp(start, GZIP, strlen(GZIP)) == 0)
        return (StatedSize){gzip_size(descriptor, end), true};
    if (memcmp(start, XZ, sizeof XZ) == 0)
        return (StatedSize){xz_size(descriptor, end), false};
    return (StatedSize){(uint64_t)end, false};
}

StatedSize stated_size(const char *path) {
    struct stat status;
    bool regular = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    int descriptor = regular ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return (StatedSize){0};
    StatedSize size = size_of_open_file(descriptor, status.st_size);
    close(descriptor);
    return size;
}
