/* Holds the record parser, with its faster path for plain lines, to libcsv alone. */
#include "safemap/table/records.h"

#include "safemap/base/random.h"
#include "unit.h"

typedef struct {
    char separator;
    bool aligned;
} Dialect;

/* Each record, written so that two different ones never look alike. */
static void transcribe(Text *transcript, const Record *record) {
    text_addf(transcript, "\nline %ld %d:", record->line, record->multiline);
    for (int i = 0; i < record->count; i++) {
        text_add_bytes(transcript, (const char *)&record->spans[i].length, sizeof(uint32_t));
        text_add_bytes(transcript, record_field(record, i), record->spans[i].length + 1);
    }
}

typedef struct {
    Dialect dialect;
    Text transcript;
    RecordBuilder row;
    long line;
    bool any_field, after_return;
} Reference;

static void reference_field(void *field, size_t length, void *context) {
    Reference *reference = context;
    reference->any_field = true;
    if (length || !reference->dialect.aligned)
        record_builder_add(&reference->row, field, length);
}

static void reference_row(int terminator, void *context) {
    Reference *reference = context;
    long breaks = count_line_breaks(reference->row.bytes.items, reference->row.bytes.count);
    Record record = record_builder_view(&reference->row, reference->line);
    record.multiline = breaks > 0;
    if (record.count)
        transcribe(&reference->transcript, &record);
    if (reference->any_field || terminator != '\n' || !reference->after_return)
        reference->line += 1 + breaks;
    reference->after_return = terminator == '\r';
    reference->any_field = false;
    record_builder_clear(&reference->row);
}

/* The last record is left out unless a line break ends it. */
static Text read_by_libcsv(const Text *input, Dialect dialect) {
    Reference reference = {dialect, .line = 1};
    struct csv_parser csv;
    csv_init(&csv, CSV_REPALL_NL);
    csv_set_delim(&csv, (unsigned char)dialect.separator);
    csv_parse(&csv, input->items, input->count, reference_field, reference_row, &reference);
    csv_free(&csv);
    record_builder_free(&reference.row);
    text_addf(&reference.transcript, "\nends on %ld", reference.line);
    return reference.transcript;
}

static bool take_record(void *transcript, const Record *record) {
    transcribe(transcript, record);
    return true;
}

/* Each block is allocated alone, so that a sanitizer sees a read past its end. */
static Text read_in_blocks(const Text *input, Dialect dialect, int longest_block, Random *random) {
    Text transcript = {0};
    RecordParser parser;
    Error error;
    record_parser_init(&parser, dialect.separator, 1, take_record, &transcript);
    parser.aligned = dialect.aligned;
    for (size_t at = 0, length = 0; at < input->count; at += length) {
        length = 1 + (size_t)random_below(random, longest_block);
        length = MIN(length, input->count - at);
        char *block = memory_copy(input->items + at, length, 1);
        assert_true(record_parser_feed(&parser, block, length, "input", &error));
        free(block);
    }
    text_addf(&transcript, "\nends on %ld", parser.line);
    record_parser_free(&parser);
    return transcript;
}

/* Each special byte has a chance of its own, from none to a large one. */
static Text random_input(Random *random, char separator, int length) {
    static const double CHANCES[] = {0, 0, 1e-4, 0.002, 0.03, 0.2};
    const char specials[] = {separator, '\n', '\r', '"', ' ', '\t', '\0', ','};
    double chances[COUNT_OF(specials)];
    for (size_t i = 0; i < COUNT_OF(specials); i++)
        chances[i] = CHANCES[random_below(random, COUNT_OF(CHANCES))];
    bool any_byte = random_below(random, 4) == 0, crlf = random_below(random, 3) == 0;
    Text input = {0};
    while ((int)input.count < length) {
        char byte = (char)(any_byte ? random_below(random, 256) : 'a' + random_below(random, 26));
        int kinds = COUNT_OF(specials), special = random_below(random, kinds);
        if (random_unit(random) < chances[special] * kinds)
            byte = specials[special];
        if (crlf && byte == '\n')
            text_add(&input, "\r");
        text_add_bytes(&input, &byte, 1);
    }
    return input;
}

static void compare(const Text *input, Dialect dialect, int trial) {
    static const int LONGEST_BLOCKS[] = {3, 70, 5000, 1 << 24};
    Random random = {(uint64_t)trial};
    Text expected = read_by_libcsv(input, dialect);
    for (size_t i = 0; i < COUNT_OF(LONGEST_BLOCKS); i++) {
        Text got = read_in_blocks(input, dialect, LONGEST_BLOCKS[i], &random);
        if (got.count != expected.count || memcmp(got.items, expected.items, got.count) != 0)
            fail_msg("trial %d differs in blocks of up to %d bytes", trial, LONGEST_BLOCKS[i]);
        ARRAY_FREE(got);
    }
    ARRAY_FREE(expected);
}

static void compare_on_random_inputs(int trials, int longest_input) {
    static const char SEPARATORS[] = {',', ',', ';', '\t', '|', ' ', 'a', '"', '\xa7', '\0'};
    for (int trial = 0; trial < trials; trial++) {
        Random random = {(uint64_t)trial};
        char separator = SEPARATORS[random_below(&random, COUNT_OF(SEPARATORS))];
        Dialect dialect = {separator, random_below(&random, 4) == 0};
        Text input = random_input(&random, separator, 1 + random_below(&random, longest_input));
        compare(&input, dialect, trial);
        ARRAY_FREE(input);
    }
}

TEST(short_random_texts_are_read_as_libcsv_reads_them) {
    compare_on_random_inputs(6000, 300);
}

TEST(long_random_texts_are_read_as_libcsv_reads_them) {
    compare_on_random_inputs(300, 14000);
    compare_on_random_inputs(20, 200000);
}

TEST(one_odd_byte_is_noticed_wherever_it_lies) {
    for (const char *odd = " \t\"\r"; *odd; odd++)
        for (int at = 0; at < 7 * 64; at++) {
            Text input = {0};
            for (int line = 0; line < 70; line++)
                text_add(&input, "ab,cde\n");
            input.items[at] = *odd;
            compare(&input, (Dialect){',', false}, at);
            ARRAY_FREE(input);
        }
}

static bool stop_at_third(void *count, const Record *record) {
    (void)record;
    return ++*(int *)count < 3;
}

TEST(no_record_follows_the_one_that_stops_the_parse) {
    static const char *const TEXTS[] = {"a\nb\n\nc\nd\ne\n", "\"a\"\nb\n\nc\nd\ne\n"};
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        RecordParser parser;
        Error error;
        int count = 0;
        record_parser_init(&parser, ',', 1, stop_at_third, &count);
        assert_false(record_parser_feed(&parser, TEXTS[i], strlen(TEXTS[i]), "input", &error));
        assert_int_equal(count, 3);
        assert_int_equal(parser.line, 5);
        record_parser_free(&parser);
    }
}

RUN_TESTS(cmocka_unit_test(short_random_texts_are_read_as_libcsv_reads_them),
          cmocka_unit_test(long_random_texts_are_read_as_libcsv_reads_them),
          cmocka_unit_test(one_odd_byte_is_noticed_wherever_it_lies),
          cmocka_unit_test(no_record_follows_the_one_that_stops_the_parse))
