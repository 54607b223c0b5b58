/* The input is a .tra file, then, each after a form feed, its .lab, its .sta and a condition for
   the unsafe states. If it starts with @ or a slash, the first part is a .drn file instead. */
#include "exercise.h"
#include "safemap/exchange/import.h"

/* Numbers of states just within the limit are slow under sanitizers, and the tests of the limits
   cover them. */
static bool is_tame(const char *text, size_t size) {
    size_t digits = 0;
    for (size_t i = 0; i <= size; i++) {
        bool digit = i < size && is_digit(text[i]);
        bool whole = digits == i || text[i - digits - 1] != '.';
        if (!digit && whole && digits > 3 && digits < 8)
            return false;
        if (i && digit && (text[i - 1] == 'e' || text[i - 1] == 'E' || text[i - 1] == '+'))
            return false;
        digits = digit ? digits + 1 : 0;
    }
    return true;
}

/* What `import` writes must load. */
static void check_import(const char *path, const Inputs *settings) {
    Inputs imported = {.model_path = string_copy(fixture_path("imported.yaml"))};
    Notes notes = {0};
    Error error;
    if (import_model(path, settings, imported.model_path, &notes, &error)) {
        Workspace workspace;
        if (!fixture_load(&workspace, &imported, &error)) {
            fprintf(stderr, "%s\n", error.message);
            abort();
        }
        workspace_free(&workspace);
    }
    notes_free(&notes);
    inputs_free(&imported);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *text = (const char *)data;
    const char *files[] = {size && (*text == '@' || *text == '/') ? "m.drn" : "m.tra", "m.lab",
                           "m.sta"};
    if (!is_tame(text, size))
        return 0;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *end = size ? memchr(text, '\f', size) : NULL;
        size_t length = end ? (size_t)(end - text) : size;
        fixture_write(files[i], text, length);
        text += length + (end != NULL);
        size -= length + (end != NULL);
    }
    Inputs inputs = {0};
    char *path = string_copy(fixture_path(files[0]));
    inputs.values[SETTING_HORIZON] = string_copy("3");
    inputs.values[SETTING_POLICY] = string_copy("safest");
    if (size && *text)
        inputs.values[SETTING_UNSAFE_WHEN] = string_slice(text, size);
    check_import(path, &inputs);
    inputs.model_path = path;
    exercise(&inputs);
    inputs_free(&inputs);
    return 0;
}
