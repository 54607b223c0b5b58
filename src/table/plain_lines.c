#include "safemap/table/plain_lines.h"

#include "safemap/base/max_sizes.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* A block has a byte for each bit of a word. The usual run fits the fastest cache. */
enum { BLOCK = 64, USUAL_RUN = 1 << 12, LONGEST_RUN = 1 << 16 };

_Static_assert(LONGEST_RUN <= (int)MAX_COLUMNS && LONGEST_RUN <= (int)MAX_FIELD_BYTES,
               "a plain line cannot pass a limit");

typedef signed char Bytes __attribute__((vector_size(16)));

/* A bit for each byte of a comparison's result. */
static inline uint64_t bits_of(Bytes matches) {
#ifdef __SSE2__
    return (uint64_t)_mm_movemask_epi8((__m128i)matches);
#else
    const uint64_t sum_of_bytes = 0x0101010101010101U;
    uint64_t halves[2];
    matches &= (Bytes){1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128};
    memcpy(halves, &matches, sizeof halves);
    return (halves[0] * sum_of_bytes >> 56) | (halves[1] * sum_of_bytes >> 56) << 8;
#endif
}

/* Where a block has each kind of byte. A line's end is a field's end too. */
typedef struct {
    uint64_t field_ends, line_ends, blanks, quotes;
} Marks;

/* Also turns the ends of the fields into NUL. */
static inline Marks mark_block(char *block, char separator) {
    Marks marks = {0};
#pragma GCC unroll 4
    for (size_t at = 0; at < BLOCK; at += sizeof(Bytes)) {
        Bytes bytes;
        memcpy(&bytes, block + at, sizeof bytes);
        Bytes line_ends = (bytes == '\n') | (bytes == '\r'),
              field_ends = line_ends | (bytes == (signed char)separator);
        marks.quotes |= bits_of(bytes == '"') << at;
        bytes &= ~field_ends;
        marks.field_ends |= bits_of(field_ends) << at;
        marks.line_ends |= bits_of(line_ends) << at;
        marks.blanks |= bits_of((bytes == ' ') | (bytes == '\t')) << at;
        memcpy(block + at, &bytes, sizeof bytes);
    }
    return marks;
}

static inline bool blank_touches_end(Marks marks, Marks before) {
    return (marks.blanks & (marks.field_ends << 1 | before.field_ends >> (BLOCK - 1))) |
           (marks.field_ends & (marks.blanks << 1 | before.blanks >> (BLOCK - 1)));
}

/* Quotes follow the copy, so that one test finds both a quote and the end. */
static void copy_run(PlainLines *lines, const char *bytes, size_t length) {
    ARRAY_RESERVE(lines->bytes, length + BLOCK);
    ARRAY_RESERVE(lines->spans, length + 1);
    ARRAY_RESERVE(lines->ends, length + 1);
    memcpy(lines->bytes.items, bytes, length);
    memset(lines->bytes.items + length, '"', BLOCK);
}

/* Returns where it stopped: at a quote, or at the end. */
static size_t split_run(PlainLines *lines, char separator) {
    FieldSpan *spans = lines->spans.items;
    uint32_t *ends = lines->ends.items, span_count = 0, line_count = 0, start = 0, block = 0;
    Marks marks = {.field_ends = UINT64_MAX};
    bool padded = false;
    for (; !marks.quotes; block += BLOCK) {
        Marks before = marks;
        marks = mark_block(lines->bytes.items + block, separator);
        padded |= blank_touches_end(marks, before);
        uint64_t before_quote = ~marks.quotes & (marks.quotes - 1);
        for (uint64_t left = marks.field_ends & before_quote; left; left &= left - 1) {
            uint32_t bit = (uint32_t)__builtin_ctzll(left), end = block + bit;
            spans[span_count++] = (FieldSpan){start, end - start};
            start = end + 1;
            ends[line_count] = span_count; /* kept only if the line ends, which needs no branch */
            line_count += (uint32_t)(marks.line_ends >> bit & 1);
        }
    }
    lines->padded = padded;
    lines->ends.count = line_count;
    lines->spans.count = line_count ? ends[line_count - 1] : 0;
    return block - BLOCK + (size_t)__builtin_ctzll(marks.quotes);
}

size_t plain_lines_split(PlainLines *lines, const char *bytes, size_t length, char separator) {
    for (size_t run = USUAL_RUN; run <= LONGEST_RUN; run *= 4) {
        copy_run(lines, bytes, MIN(length, run));
        size_t stop = split_run(lines, separator);
        if (lines->ends.count)
            return ARRAY_LAST(lines->spans).start + ARRAY_LAST(lines->spans).length + 1;
        if (stop < run)
            break;
    }
    return 0;
}

static bool is_space_or_tab(char byte) {
    return byte == ' ' || byte == '\t';
}

void plain_lines_trim(PlainLines *lines, FieldSpan *spans, size_t count) {
    char *bytes = lines->bytes.items;
    for (FieldSpan *span = spans; span < spans + count; span++) {
        for (; is_space_or_tab(bytes[span->start]); span->length--)
            span->start++;
        while (span->length && is_space_or_tab(bytes[span->start + span->length - 1]))
            span->length--;
        bytes[span->start + span->length] = '\0';
    }
}

void plain_lines_free(PlainLines *lines) {
    ARRAY_FREE(lines->bytes);
    ARRAY_FREE(lines->spans);
    ARRAY_FREE(lines->ends);
}
