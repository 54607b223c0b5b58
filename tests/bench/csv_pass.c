/* The yardstick for `count`: one libcsv pass over a file, with empty callbacks. */
#include <csv.h>

static void ignore_field(void *field, size_t length, void *context) {
    (void)field, (void)length, (void)context;
}

static void ignore_row(int terminator, void *context) {
    (void)terminator, (void)context;
}

int main(int argc, char **argv) {
    static char block[1 << 16];
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    struct csv_parser parser;
    if (!file)
        return 2;
    csv_init(&parser, 0);
    for (size_t length; (length = fread(block, 1, sizeof block, file));)
        csv_parse(&parser, block, length, ignore_field, ignore_row, NULL);
    csv_fini(&parser, ignore_field, ignore_row, NULL);
    csv_free(&parser);
    return fclose(file) != 0;
}
