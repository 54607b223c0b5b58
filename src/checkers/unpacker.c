#include "safemap/checkers/unpacker.h"

#include "safemap/checkers/archive.h"
#include "safemap/checkers/stated_size.h"
#include "safemap/table/stream.h"

#define MOST_BYTES ((uint64_t)2 << 30)

enum { BLOCK_BYTES = 1 << 17 };

struct Unpacker {
    Place place;
    Stream *stream;
    Archive *archive; /* if there is one, it is read in place of the stream */
    Text head;        /* read from the stream, and not yet handed on */
    uint64_t delivered;
};

static bool check_size(const Unpacker *unpacker, uint64_t bytes, Error *error) {
    return bytes <= MOST_BYTES ||
           FAIL(error, unpacker->place, "the file is over the limit of %d MiB; use a smaller model",
                (int)(MOST_BYTES >> 20));
}

/* Reads a file's stream until it ends, fails, or has given over `most` bytes. */
static ReadStatus pass_over(Stream *stream, uint64_t most, Error *error) {
    Text block = {0};
    ReadStatus status = READ_DATA;
    for (uint64_t passed = 0; status != READ_END && status != READ_FAILED && passed <= most;
         passed += block.count) {
        block.count = 0;
        status = stream_read(stream, &block, BLOCK_BYTES, error);
    }
    ARRAY_FREE(block);
    return status;
}

static bool check_stated_size(const Unpacker *unpacker, Error *error) {
    StatedSize size = stated_size(unpacker->place.file);
    if (!size.doubtful || size.bytes <= MOST_BYTES)
        return check_size(unpacker, size.bytes, error);
    Stream *stream = stream_open(unpacker->place.file, SOURCE_WHOLE, NULL, error);
    ReadStatus status = stream ? pass_over(stream, DAMAGE_SEARCH_BYTES, error) : READ_FAILED;
    stream_close(stream);
    if (status == READ_END || status == READ_FAILED)
        return status == READ_END;
    return FAIL(error, unpacker->place,
                "by its last bytes the file is over the limit of %d MiB once unpacked; use a "
                "smaller model, or copy the file again if it was cut short",
                (int)(MOST_BYTES >> 20));
}

static bool open_archive(Unpacker *unpacker, Error *error) {
    unpacker->archive = archive_open(unpacker->place.file, error);
    return unpacker->archive && check_size(unpacker, archive_stated_size(unpacker->archive), error);
}

/* A stream checks gzip's checksum, which libarchive does not, so it has the first go. */
static bool open_tar(Unpacker *unpacker, Error *error) {
    bool opened = open_archive(unpacker, error);
    ReadStatus status =
        pass_over(unpacker->stream, opened ? MOST_BYTES : DAMAGE_SEARCH_BYTES, error);
    return opened && status != READ_FAILED &&
           (status == READ_END || check_size(unpacker, MOST_BYTES + 1, error));
}

static bool open_stream(Unpacker *unpacker, Error *error) {
    unpacker->stream = stream_open(unpacker->place.file, SOURCE_WHOLE, NULL, error);
    if (!unpacker->stream)
        return false;
    if (source_is_pipe(unpacker->place.file))
        return true;
    ReadStatus status = READ_DATA;
    while (status == READ_DATA && unpacker->head.count < TAR_HEADER_BYTES)
        status = stream_read(unpacker->stream, &unpacker->head, BLOCK_BYTES, error);
    return status != READ_FAILED && (!archive_is_tar(&unpacker->head) || open_tar(unpacker, error));
}

Unpacker *unpacker_open(const char *path, Error *error) {
    Unpacker *unpacker = NEW(Unpacker, 1);
    unpacker->place.file = path;
    if (check_stated_size(unpacker, error) &&
        (string_ends(path, ".xz") ? open_archive : open_stream)(unpacker, error))
        return unpacker;
    unpacker_close(unpacker);
    return NULL;
}

static ReadStatus read_block(Unpacker *unpacker, Text *bytes, Error *error) {
    if (unpacker->archive)
        return archive_read(unpacker->archive, bytes, BLOCK_BYTES, error);
    if (!unpacker->head.count)
        return stream_read(unpacker->stream, bytes, BLOCK_BYTES, error);
    text_add_bytes(bytes, unpacker->head.items, unpacker->head.count);
    ARRAY_FREE(unpacker->head);
    return READ_DATA;
}

ReadStatus unpacker_read(Unpacker *unpacker, Text *bytes, Error *error) {
    size_t before = bytes->count;
    ReadStatus status = read_block(unpacker, bytes, error);
    unpacker->delivered += bytes->count - before;
    return check_size(unpacker, unpacker->delivered, error) ? status : READ_FAILED;
}

void unpacker_close(Unpacker *unpacker) {
    if (!unpacker)
        return;
    stream_close(unpacker->stream);
    archive_close(unpacker->archive);
    ARRAY_FREE(unpacker->head);
    free(unpacker);
}
