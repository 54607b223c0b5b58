/* Counts a block of transitions on several threads, each with a libcsv parser of its own. */
#ifndef SAFEMAP_LOGS_LANES_H
#define SAFEMAP_LOGS_LANES_H

#include "safemap/logs/row_decoder.h"
#include "safemap/table/table.h"

/* A lane guesses that its piece starts at a row and holds only rows that row_decoder_known takes.
   The guess is checked in file order; a piece that fails goes through the ordinary reader. So
   the counts, and every message, are those of one thread. */
typedef struct {
    const RowDecoder *decoder;
    const char *bytes;
    size_t length;
    Tally tally;
    Marks marks;
    long lines;
    bool clean;
    char padding[64]; /* keeps lanes off each other's cache lines */
} Lane;

typedef struct {
    ARRAY(Lane) lanes;
    int rest, next_rest; /* blocks to sit out after guesses failed */
} Lanes;

bool lanes_count(Lanes *lanes, const RowDecoder *decoder, Table *table, const char *bytes,
                 size_t length, const LogSink *sink, Error *error);
void lanes_free(Lanes *lanes);

#endif
