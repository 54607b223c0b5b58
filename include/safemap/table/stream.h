/* The text of a source: gzip is unpacked, and UTF-16 and UTF-32 become UTF-8. Other bytes pass
   unchanged; Windows-1252 is told from UTF-8 field by field, by unicode_add_repaired. */
#ifndef SAFEMAP_TABLE_STREAM_H
#define SAFEMAP_TABLE_STREAM_H

#include "safemap/table/source.h"

typedef struct Stream Stream;

/* `encoding` is NULL, or a name for iconv that takes the place of recognising one. */
Stream *stream_open(const char *path, SourceMode mode, const char *encoding, Error *error);
bool stream_knows_encoding(const char *encoding);
/* Adds about `most` bytes or fewer; READ_DATA may add none. */
ReadStatus stream_read(Stream *stream, Text *text, size_t most, Error *error);
const Source *stream_source(const Stream *stream);
/* Whether the text's offsets are the source's. Known after the first text has come. */
bool stream_is_verbatim(const Stream *stream);
/* "UTF-8", "UTF-16LE, gzip". */
void stream_describe(const Stream *stream, Text *description);
void stream_close(Stream *stream);

/* Reads a whole file of at most `limit` bytes as UTF-8, without its byte-order mark. */
bool stream_read_file(const char *path, size_t limit, Text *text, Error *error);

#endif
