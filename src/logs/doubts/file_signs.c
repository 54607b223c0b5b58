/* Doubts and warnings about whole files. */
#include "safemap/base/key_index.h"
#include "safemap/logs/doubts/doubts.h"
#include "safemap/logs/row_tests.h"

/* Short episodes without times, one in each file, may well be equal by chance. */
static bool is_one_bare_episode(const LogFile *file) {
    enum { SHORT = 100 };
    const LogFormat *format = &file->format;
    return file->lines < SHORT && !log_format_has(format, ROLE_ORDER) &&
           !log_format_has(format, ROLE_EPISODE) &&
           role_is_off(&file->spec.recipe->columns, ROLE_EPISODE);
}

static bool read_alike(const LogFile *a, const LogFile *b) {
    Text left = {0}, right = {0};
    recipe_identify(a->spec.recipe, &left);
    recipe_identify(b->spec.recipe, &right);
    bool alike = string_equal(text_string(&left), text_string(&right)) ||
                 (recipe_is_plain(a->spec.recipe) && recipe_is_plain(b->spec.recipe) &&
                  memcmp(a->format.columns, b->format.columns, sizeof a->format.columns) == 0);
    ARRAY_FREE(left);
    ARRAY_FREE(right);
    return alike;
}

void find_copied_log(const Reading *reading) {
    const LogData *logs = reading->logs;
    KeyIndex contents = {0};
    Ints firsts = {0};
    for (int at = 0; at < (int)logs->files.count; at++) {
        const LogFile *file = &logs->files.items[at];
        const Fingerprint *print = &file->fingerprint;
        if (!file->has_samples || is_one_bare_episode(file))
            continue;
        size_t content =
            key_index_add(&contents, (Key){{(int)print->length, (int)(print->length >> 32),
                                            (int)print->crc, (int)print->adler}});
        if (content >= firsts.count)
            ARRAY_PUSH(firsts, at);
        const LogFile *first = &logs->files.items[firsts.items[content]];
        if (first->source != file->source && read_alike(first, file))
            signs_raise(reading->signs, DOUBT_COPIED_LOG, log_data_place(logs, at, 0),
                        "it has the same content as %s, so every sample counts twice; leave one of "
                        "them out of `logs`",
                        source_label(first->spec.pattern));
    }
    key_index_free(&contents);
    ARRAY_FREE(firsts);
}

void find_cut_short(const Reading *reading) {
    for (int file = 0; file < (int)reading->logs->files.count; file++) {
        long line = reading->logs->files.items[file].unended_line;
        if (line)
            signs_raise(reading->signs, WARNING_CUT_SHORT,
                        log_data_place(reading->logs, file, line),
                        "the last line has no end, so the file may have been cut short; if it is "
                        "whole, end the line");
    }
}

void find_restarted(const Reading *reading) {
    for (int file = 0; file < (int)reading->logs->files.count; file++)
        if (reading->logs->files.items[file].restarts)
            signs_raise(reading->signs, WARNING_RESTARTED, log_data_place(reading->logs, file, 0),
                        "the file started afresh. Its earlier rows still count, so any that it "
                        "repeats count twice; "
                        ":reload forgets them");
}

static void tell_of_unheld(const Reading *reading, const Recipe *recipe, unsigned held) {
    for (RowTest test = 0; test < ROW_TESTS; test++)
        if (row_test_text(recipe, test) && !(held >> test & 1) &&
            (test == TEST_WHERE || held >> TEST_WHERE & 1))
            signs_raise(
                reading->signs, WARNING_NEVER_TRUE, recipe_place(recipe, ROW_TEST_SETTINGS[test]),
                "the condition %s (%.80s) holds on no row; check its spelling, case and numbers",
                SETTING_TABLE[ROW_TEST_SETTINGS[test]].key, row_test_text(recipe, test));
}

/* A recipe's files count together. */
void find_never_true(const Reading *reading) {
    const LogData *logs = reading->logs;
    for (size_t first = 0; first < logs->files.count; first++) {
        const Recipe *recipe = logs->files.items[first].spec.recipe;
        unsigned held = 0;
        if (first && logs->files.items[first - 1].spec.recipe == recipe)
            continue;
        ARRAY_EACH (file, logs->files)
            held |= file->spec.recipe == recipe ? file->held : 0;
        tell_of_unheld(reading, recipe, held);
    }
}
