/* The input is a model, then, each after a form feed, the files table.csv and log.csv. */
#include "exercise.h"

/* Paths must stay in the scratch folder. Sizes just within the limits are slow under sanitizers,
   and the tests of the limits cover them. */
static bool is_tame(const char *text, size_t size) {
    size_t digits = 0;
    for (size_t i = 0; i < size && text[i] != '\f'; i++) {
        if ((text[i] == '/' && !digits) || text[i] == '\\' || text[i] == '\0' ||
            (!is_digit(text[i]) && digits > 3 && digits < 8))
            return false;
        digits = is_digit(text[i]) ? digits + 1 : 0;
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const FILES[] = {"model.yaml", "table.csv", "log.csv"};
    static bool detached;
    const char *text = (const char *)data;
    if (!is_tame(text, size))
        return 0;
    detached = detached || freopen("/dev/null", "r", stdin);
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        const char *end = size ? memchr(text, '\f', size) : NULL;
        size_t length = end ? (size_t)(end - text) : size;
        fixture_write(FILES[i], text, length);
        text += length + (end != NULL);
        size -= length + (end != NULL);
    }
    Inputs inputs = {.model_path = string_copy(fixture_path(FILES[0]))};
    exercise(&inputs);
    inputs_free(&inputs);
    return 0;
}
