/* The input's first byte chooses the settings, and the rest is a log. */
#include "exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct {
        Setting setting;
        const char *value;
    } CHOICES[] = {{SETTING_SHAPE, "wide"},
                   {SETTING_DYNAMICS, "stationary"},
                   {SETTING_STATES, "a,b,c,NA"},
                   {SETTING_BOUND, "tight"},
                   {SETTING_COLUMN, "episode=none"}};
    if (!size)
        return 0;
    Inputs inputs = {.skip_bad_rows = data[0] & 0x40};
    Error error;
    fixture_write("log.csv", data + 1, size - 1);
    ARRAY_PUSH(inputs.logs, string_copy(fixture_path("log.csv")));
    inputs_set(&inputs, SETTING_UNSAFE, "b", NOWHERE, &error);
    inputs_set(&inputs, SETTING_HORIZON, "3", NOWHERE, &error);
    for (size_t i = 0; i < COUNT_OF(CHOICES); i++)
        if (data[0] >> i & 1)
            inputs_set(&inputs, CHOICES[i].setting, CHOICES[i].value, NOWHERE, &error);
    exercise(&inputs);
    inputs_free(&inputs);
    return 0;
}
