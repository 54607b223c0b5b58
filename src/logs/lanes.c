#include "safemap/logs/lanes.h"

#include "safemap/base/threads.h"

enum { LEAST_PIECE = 1 << 17, PIECES_A_THREAD = 6, LONGEST_REST = 32 };

static bool count_row(void *context, const Record *record) {
    Lane *lane = context;
    Event event;
    int64_t count = 0;
    if (!row_decoder_known(lane->decoder, record, &event, &count))
        return false;
    size_t position = tally_add(&lane->tally, event, (Amount){count, 1});
    if (lane->decoder->sink.options->keep_parts)
        ARRAY_PUSH(lane->marks, (Mark){(uint32_t)position, (uint32_t)record->line, count});
    return true;
}

static void run_lane(void *context, int index, int thread) {
    Lane *lane = &((Lanes *)context)->lanes.items[index];
    (void)thread;
    RecordParser parser;
    Error ignored;
    tally_clear(&lane->tally);
    lane->marks.count = 0;
    layout_init_parser(&lane->decoder->file->layout, &parser, 0, count_row, lane);
    lane->clean = record_parser_feed(&parser, lane->bytes, lane->length, NULL, &ignored) &&
                  record_parser_between_records(&parser);
    lane->lines = parser.line;
    record_parser_free(&parser);
}

bool lanes_count(Lanes *lanes, const RowDecoder *decoder, Table *table, const char *bytes,
                 size_t length, const LogSink *sink, Error *error) {
    size_t count = MIN((size_t)threads_count() * PIECES_A_THREAD, length / LEAST_PIECE);
    if (count < 2 || threads_count() == 1 || lanes->rest-- > 0)
        return table_parse(table, bytes, length, error);
    while (lanes->lanes.count < count)
        ARRAY_PUSH(lanes->lanes, (Lane){.decoder = decoder});
    /* The pieces get shorter, so that the threads end close together. */
    for (size_t i = 0, start = 0; i < count; i++) {
        size_t left = count - i - 1, rest = length / (count * count) * left * left,
               end = rest ? whole_lines_length(bytes, length - rest) : length;
        lanes->lanes.items[i].bytes = bytes + start;
        lanes->lanes.items[i].length = end - start;
        start = end;
    }
    threads_run(run_lane, lanes, 0, (int)count, false);

    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        const Lane *lane = &lanes->lanes.items[i];
        if (lane->clean && record_parser_between_records(&table->parser) &&
            !(table->parser.after_return && *lane->bytes == '\n')) {
            log_sink_merge(sink, &lane->tally, &lane->marks, table->parser.line);
            table->parser.line += lane->lines;
            table->parser.after_return = lane->length && lane->bytes[lane->length - 1] == '\r';
        } else if (failed++, !table_parse(table, lane->bytes, lane->length, error)) {
            return false;
        }
    }
    lanes->rest = failed == count ? lanes->next_rest : 0;
    lanes->next_rest = failed == count ? MIN(2 * lanes->next_rest + 1, LONGEST_REST) : 0;
    return true;
}

void lanes_free(Lanes *lanes) {
    ARRAY_EACH (lane, lanes->lanes) {
        tally_free(&lane->tally);
        ARRAY_FREE(lane->marks);
    }
    ARRAY_FREE(lanes->lanes);
}
