/* The one way in for tables, logs and a model's tables alike: a resumable reader. */
#ifndef SAFEMAP_TABLE_TABLE_H
#define SAFEMAP_TABLE_TABLE_H

#include "safemap/table/layout.h"
#include "safemap/table/stream.h"

typedef struct Table Table;

/* Tells texts apart: their length, and two checksums of their first MiB. */
typedef struct {
    uint64_t length;
    uint32_t crc, adler;
} Fingerprint;

typedef struct {
    /* Called with the layout known, and again after a followed file starts afresh. */
    bool (*begin)(void *context, const Table *table, Error *error);
    /* Sets the error itself if it returns false. */
    RecordHandler record;
    /* Optional: takes the place of table_parse for a run of whole lines. */
    bool (*lines)(void *context, Table *table, const char *bytes, size_t length, Error *error);
} TableHandlers;

struct Table {
    char *label;
    TableHints hints;
    TableHandlers handlers;
    void *context;
    Stream *stream;
    bool following, begun;
    double opened; /* a followed pipe may trickle, so its first rows are not awaited for long */
    Text pending;
    long blocks;          /* they start small, while the names are still being learnt */
    size_t pending_lines; /* counted until the layout is known */
    Layout layout;
    RecordParser parser;
    long cut_lines;    /* half-written lines lost when a followed file started afresh */
    int restarts;      /* times that the file started afresh */
    long unended_line; /* the last, if the file stops without ending it; else 0 */
    Fingerprint fingerprint;
};

/* The table must be closed even if this fails. */
bool table_open(Table *table, const char *path, SourceMode mode, TableHints hints,
                TableHandlers handlers, void *context, Error *error);
/* Reads and parses one block. Never READ_RESTART. */
ReadStatus table_step(Table *table, Error *error);
bool table_parse(Table *table, const char *bytes, size_t length, Error *error);
void table_close(Table *table);

/* Opens, reads to the end and closes. */
bool table_read(const char *path, TableHints hints, TableHandlers handlers, void *context,
                Error *error);
/* Reads only as far as the layout. */
bool table_peek(const char *path, TableHints hints, Layout *layout, Error *error);

#endif
