#include "safemap/checkers/checker_file.h"

#include "safemap/checkers/archive.h"
#include "safemap/checkers/lines.h"
#include "safemap/table/stream.h"

#include <strings.h>
#include <unistd.h>

enum { EXTENSION_LENGTH = sizeof ".tra" - 1, SAMPLE_BYTES = 1 << 16 };

static const char *const PACKINGS[] = {"", ".gz", ".xz"};

static size_t unpacked_length(const char *path) {
    size_t length = strlen(path);
    for (size_t i = 0; i < COUNT_OF(PACKINGS); i++)
        if (string_ends(path, PACKINGS[i]))
            length = strlen(path) - strlen(PACKINGS[i]);
    return length;
}

CheckerFormat checker_format(const char *path) {
    char *name = string_slice(path, unpacked_length(path));
    CheckerFormat format = CHECKER_NONE;
    if (string_ends(name, ".tra"))
        format = CHECKER_TRA;
    else if (string_ends(name, ".drn"))
        format = CHECKER_DRN;
    free(name);
    return format;
}

/* PRISM's line of sizes is shorter than the lines below it, as a table's first line is not. */
static bool starts_with_sizes(char *first, char *second) {
    if (first[strspn(first, "0123456789 \t")])
        return false;
    while (*first && second && *second) {
        cut_word(&first);
        cut_word(&second);
    }
    return !second || *first || *second;
}

static bool has_labels(const char *path) {
    char *labels = checker_format(path) == CHECKER_TRA ? checker_file_beside(path, "lab") : NULL;
    bool found = labels != NULL;
    free(labels);
    return found;
}

/* The first line that is no comment holds a heading of a .drn, the type of Storm's .tra, or the
   sizes of PRISM's. What has none is empty, damaged or packed by xz, and its reader will say so. */
static bool starts_as_checker_file(const char *path, Lines *sample) {
    static const char *const STORM_TYPES[] = {"dtmc", "mdp", "ctmc", "ctmdp", "ma"};
    if (string_starts(text_string(&sample->text), "\ufeff"))
        sample->at = strlen("\ufeff");
    char *first = lines_next_content(sample);
    while (first && string_starts(first, "//"))
        first = lines_next_content(sample);
    if (!first || string_starts(first, "@type") || string_starts(first, "@value_type"))
        return true;
    for (size_t i = 0; i < COUNT_OF(STORM_TYPES); i++)
        if (strcasecmp(first, STORM_TYPES[i]) == 0)
            return true;
    /* With labels beside it, a first line that is no table's is a fault for the reader to name. */
    return (has_labels(path) && !strpbrk(first, ",;")) ||
           starts_with_sizes(first, lines_next_content(sample));
}

bool checker_file_recognise(const char *path) {
    if (checker_format(path) == CHECKER_NONE || source_is_pipe(path))
        return false;
    Error told_by_the_reader;
    Stream *stream = stream_open(path, SOURCE_WHOLE, NULL, &told_by_the_reader);
    if (!stream)
        return !strpbrk(path, "*?["); /* a glob of logs */
    Lines sample = {0};
    ReadStatus status = READ_DATA;
    while (status == READ_DATA && sample.text.count < SAMPLE_BYTES)
        status = stream_read(stream, &sample.text, SAMPLE_BYTES, &told_by_the_reader);
    stream_close(stream);
    bool recognised = archive_is_tar(&sample.text) || starts_as_checker_file(path, &sample);
    ARRAY_FREE(sample.text);
    return recognised;
}

char *checker_file_beside(const char *path, const char *extension) {
    int stem = (int)(unpacked_length(path) - EXTENSION_LENGTH);
    for (size_t i = 0; i < COUNT_OF(PACKINGS); i++) {
        char *sibling = string_format("%.*s.%s%s", stem, path, extension, PACKINGS[i]);
        if (access(sibling, F_OK) == 0)
            return sibling;
        free(sibling);
    }
    return NULL;
}
