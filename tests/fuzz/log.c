/* The input's first byte chooses some settings, and the rest is a log. After a form feed, each line
   is a key of a recipe, a space and its value. */
#include "exercise.h"
#include "safemap/proposal/proposal.h"

static void set_recipe(Inputs *inputs, const char *text, size_t length) {
    char *copy = string_slice(text, length);
    Strings lines = {0};
    Error error;
    strings_split(&lines, copy, '\n');
    ARRAY_EACH (line, lines) {
        char *value = *line + strcspn(*line, " ");
        if (*value)
            *value++ = '\0';
        int setting = setting_find(*line);
        if (setting >= KEYED_SETTINGS)
            inputs_set(inputs, (Setting)setting, value, NOWHERE, &error);
    }
    strings_free(&lines);
    free(copy);
}

/* Whatever is proposed must be written as valid YAML. */
static void propose(const Inputs *inputs) {
    Proposal proposal;
    Error error;
    if (proposal_make(&proposal, inputs, &error)) {
        Document document = {0};
        char *text = proposal_write(&proposal, NULL);
        if (!document_parse(&document, text, strlen(text), "proposal", true, &error) &&
            !strstr(error.message, "UTF-8") && !strstr(error.message, "Unicode") &&
            !strstr(error.message, "control characters"))
            abort();
        document_free(&document);
        free(text);
    }
    proposal_free(&proposal);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct {
        Setting setting;
        const char *value;
    } CHOICES[] = {{SETTING_SHAPE, "wide"},          {SETTING_DYNAMICS, "stationary"},
                   {SETTING_STATES, "a,b,c,NA"},     {SETTING_BOUND, "tight"},
                   {SETTING_COLUMN, "episode=none"}, {SETTING_START, "logged"}};
    if (!size)
        return 0;
    Inputs inputs = {.skip_bad_rows = data[0] & 0x40};
    Error error;
    const uint8_t *recipe = memchr(data + 1, '\f', size - 1), *end = data + size;
    fixture_write("log.csv", data + 1, (size_t)((recipe ? recipe : end) - data - 1));
    ARRAY_PUSH(inputs.logs, string_copy(fixture_path("log.csv")));
    inputs_set(&inputs, SETTING_UNSAFE, "b", NOWHERE, &error);
    inputs_set(&inputs, SETTING_HORIZON, "3", NOWHERE, &error);
    for (size_t i = 0; i < COUNT_OF(CHOICES); i++)
        if (data[0] >> i & 1)
            inputs_set(&inputs, CHOICES[i].setting, CHOICES[i].value, NOWHERE, &error);
    if (recipe)
        set_recipe(&inputs, (const char *)recipe + 1, (size_t)(end - recipe - 1));
    exercise(&inputs);
    propose(&inputs);
    inputs_free(&inputs);
    return 0;
}
