#include "safemap/table/stream.h"

#include "safemap/base/unicode.h"
#include "safemap/table/foreign_files.h"

#include <errno.h>
#include <iconv.h>
#include <strings.h>
#include <zlib.h>

enum { SIGNATURE_BYTES = 4, PACKED_BLOCK = 1 << 16, GZIP_WINDOW = 15 + 16 };

typedef struct {
    bool container_known, gzip, inside_member;
    z_stream inflater;
    Text packed, encoded;
    const char *encoding; /* NULL until known */
    bool converting;
    iconv_t converter;
} Decoder;

struct Stream {
    Source *source;
    char *label;
    char *given_encoding; /* may be NULL */
    Decoder decoder;
};

bool stream_knows_encoding(const char *encoding) {
    /* A suffix such as //IGNORE would drop what it cannot convert. */
    if (!*encoding || strchr(encoding, '/'))
        return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    return (intptr_t)converter != -1 && iconv_close(converter) == 0;
}

Stream *stream_open(const char *path, SourceMode mode, const char *encoding, Error *error) {
    Source *source = source_open(path, mode, error);
    if (!source)
        return NULL;
    Stream *stream = NEW(Stream, 1);
    stream->source = source;
    stream->given_encoding = string_copy(encoding);
    stream->label = string_copy(source_label(path));
    return stream;
}

static void decoder_reset(Decoder *decoder) {
    if (decoder->gzip)
        inflateEnd(&decoder->inflater);
    if (decoder->converting)
        iconv_close(decoder->converter);
    ARRAY_FREE(decoder->packed);
    ARRAY_FREE(decoder->encoded);
    *decoder = (Decoder){0};
}

static ReadStatus refuse(const Stream *stream, const char *cause, Error *error) {
    error_set(error, (Place){stream->label, 0}, "%s", cause);
    return READ_FAILED;
}

static bool begins(const Text *text, const char *bytes, size_t length) {
    return text->count >= length && memcmp(text->items, bytes, length) == 0;
}

static ReadStatus recognise_container(Stream *stream, Error *error) {
    Decoder *decoder = &stream->decoder;
    decoder->container_known = true;
    decoder->gzip = begins(&decoder->packed, "\x1f\x8b", 2);
    if (decoder->gzip && inflateInit2(&decoder->inflater, GZIP_WINDOW) != Z_OK)
        return refuse(stream, "cannot start to unpack gzip; free some memory", error);
    return READ_DATA;
}

static ReadStatus inflate_some(Stream *stream, Text *out, size_t most, Error *error) {
    Decoder *decoder = &stream->decoder;
    z_stream *inflater = &decoder->inflater;
    size_t padding = 0; /* tapes and some copying tools fill the last block with zeros */
    while (!decoder->inside_member && padding < decoder->packed.count &&
           !decoder->packed.items[padding])
        padding++;
    text_consume(&decoder->packed, padding);
    ARRAY_RESERVE(*out, out->count + most + 1);
    inflater->next_in = (Bytef *)decoder->packed.items;
    inflater->avail_in = (uInt)decoder->packed.count;
    inflater->next_out = (Bytef *)out->items + out->count;
    inflater->avail_out = (uInt)most;
    int status = inflate(inflater, Z_NO_FLUSH);
    memory_require(status != Z_MEM_ERROR);
    text_consume(&decoder->packed, decoder->packed.count - inflater->avail_in);
    out->count += most - inflater->avail_out;
    out->items[out->count] = '\0';
    if (status == Z_BUF_ERROR)
        return READ_WAIT;
    if (status != Z_OK && status != Z_STREAM_END)
        return refuse(stream, "the gzip data is damaged; copy or compress the file again", error);
    decoder->inside_member = status == Z_OK;
    if (status == Z_STREAM_END)
        inflateReset(inflater); /* joined files are several members */
    return READ_DATA;
}

static ReadStatus read_unpacked(Stream *stream, Text *out, size_t most, Error *error) {
    Decoder *decoder = &stream->decoder;
    while (!decoder->container_known) {
        ReadStatus status = source_read(stream->source, &decoder->packed, PACKED_BLOCK, error);
        if (status != READ_DATA && status != READ_END)
            return status;
        if ((status == READ_END || decoder->packed.count >= SIGNATURE_BYTES) &&
            recognise_container(stream, error) == READ_FAILED)
            return READ_FAILED;
    }
    if (!decoder->gzip) {
        if (!decoder->packed.count)
            return source_read(stream->source, out, most, error);
        text_add_bytes(out, decoder->packed.items, decoder->packed.count);
        text_clear(&decoder->packed);
        return READ_DATA;
    }
    ReadStatus status = inflate_some(stream, out, most, error);
    if (status != READ_WAIT)
        return status;
    status = source_read(stream->source, &decoder->packed, PACKED_BLOCK, error);
    if (status == READ_END && decoder->inside_member)
        return refuse(
            stream, "the gzip data is cut short, so rows are missing; copy the file again", error);
    return status;
}

/* By the byte-order mark, or else by where the zero bytes of ASCII text fall. */
static const char *encoding_of(const Text *start) {
    const char *bytes = start->items;
    bool enough = start->count >= SIGNATURE_BYTES;
    if (begins(start, "\xff\xfe\0\0", 4) ||
        (enough && bytes[0] && !bytes[1] && !bytes[2] && !bytes[3]))
        return "UTF-32LE";
    if (enough && !bytes[0] && !bytes[1] && (bytes[2] || bytes[3]))
        return "UTF-32BE";
    if (begins(start, "\xff\xfe", 2) || (enough && bytes[0] && !bytes[1] && !bytes[3]))
        return "UTF-16LE";
    if (begins(start, "\xfe\xff", 2) || (enough && !bytes[0] && bytes[1] && !bytes[2]))
        return "UTF-16BE";
    return "UTF-8";
}

static ReadStatus convert(Stream *stream, Text *text, Error *error) {
    Decoder *decoder = &stream->decoder;
    char *in = decoder->encoded.items;
    size_t in_left = decoder->encoded.count, out_left = 4 * in_left;
    ARRAY_RESERVE(*text, text->count + out_left + 1);
    char *out = text->items + text->count;
    bool broken = in_left &&
                  iconv(decoder->converter, &in, &in_left, &out, &out_left) == (size_t)-1 &&
                  errno != EINVAL;
    *out = '\0';
    text->count = (size_t)(out - text->items);
    text_consume(&decoder->encoded, decoder->encoded.count - in_left);
    if (broken)
        error_set(error, (Place){stream->label, 0}, "the text is damaged, or not %s; %s",
                  decoder->encoding,
                  stream->given_encoding ? "check `encoding`" : "save it again as UTF-8");
    return broken ? READ_FAILED : READ_DATA;
}

static ReadStatus read_decoded(Stream *stream, Text *text, size_t most, Error *error) {
    Decoder *decoder = &stream->decoder;
    if (decoder->encoding && !decoder->converting)
        return read_unpacked(stream, text, most, error);
    ReadStatus status = read_unpacked(stream, &decoder->encoded, most, error);
    if (status != READ_DATA && status != READ_END)
        return status;
    if (decoder->encoding && status == READ_END)
        return decoder->encoded.count
                   ? refuse(stream, "the text stops inside a character; copy the file again", error)
                   : READ_END;
    if (!decoder->encoding) {
        if (status == READ_DATA && decoder->encoded.count < SIGNATURE_BYTES)
            return READ_DATA;
        const char *foreign = foreign_file_remedy(&decoder->encoded);
        if (foreign)
            return refuse(stream, foreign, error);
        decoder->encoding =
            stream->given_encoding ? stream->given_encoding : encoding_of(&decoder->encoded);
        if (strcasecmp(decoder->encoding, "UTF-8") == 0) {
            text_add_bytes(text, decoder->encoded.items, decoder->encoded.count);
            ARRAY_FREE(decoder->encoded);
            return READ_DATA;
        }
        decoder->converter = iconv_open("UTF-8", decoder->encoding);
        decoder->converting = (intptr_t)decoder->converter != -1;
        if (!decoder->converting)
            return refuse(
                stream, "this system cannot convert the file's encoding; save it as UTF-8", error);
    }
    return convert(stream, text, error);
}

ReadStatus stream_read(Stream *stream, Text *text, size_t most, Error *error) {
    ReadStatus status = read_decoded(stream, text, most, error);
    if (status == READ_RESTART)
        decoder_reset(&stream->decoder);
    return status;
}

const Source *stream_source(const Stream *stream) {
    return stream->source;
}

bool stream_is_verbatim(const Stream *stream) {
    return !stream->decoder.gzip && !stream->decoder.converting;
}

void stream_describe(const Stream *stream, Text *description) {
    const Decoder *decoder = &stream->decoder;
    text_addf(description, "%s%s", decoder->encoding ? decoder->encoding : "UTF-8",
              decoder->gzip ? ", gzip" : "");
}

void stream_close(Stream *stream) {
    if (!stream)
        return;
    decoder_reset(&stream->decoder);
    source_close(stream->source);
    free(stream->label);
    free(stream->given_encoding);
    free(stream);
}

bool stream_read_file(const char *path, size_t limit, Text *text, Error *error) {
    Stream *stream = stream_open(path, SOURCE_WHOLE, NULL, error);
    if (!stream)
        return false;
    Text raw = {0};
    ReadStatus status = READ_DATA;
    while (status != READ_END && status != READ_FAILED && raw.count <= limit)
        status = stream_read(stream, &raw, PACKED_BLOCK, error);
    bool ok = status == READ_END;
    if (ok) {
        size_t mark = begins(&raw, "\ufeff", 3) ? 3 : 0;
        unicode_add_repaired(text, text_string(&raw) + mark, raw.count - mark);
    } else if (status != READ_FAILED) {
        error_set(error, (Place){stream->label, 0},
                  "the file is over the limit of %zu MiB; large tables belong in CSV files",
                  limit >> 20);
    }
    ARRAY_FREE(raw);
    stream_close(stream);
    return ok;
}
