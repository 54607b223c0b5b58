#include "safemap/logs/header_words.h"

#include "safemap/base/text.h"

#include <ctype.h>

/* A word with a star may go on. */
static const char *const WORDS[SUGGESTIONS] = {
    [SUGGESTS_END] = "done dones termina* trunc* timeout* end ended finished last reset",
    [SUGGESTS_TERMINATION] = "termina*",
    [SUGGESTS_CENSORING] = "trunc* timeout* censor* limit last latest current",
    [SUGGESTS_TIME] =
        "time times timestamp* date datetime ts epoch when at day days week month year years "
        "period cycle step seq tstart start",
    [SUGGESTS_OTHER_TIME] =
        "due birth* dob expir* plan* schedul* next deadline maturity since to until left "
        "remaining response updated modified",
    [SUGGESTS_START_TIME] = "start* tstart begin* entry from",
    [SUGGESTS_END_TIME] = "stop tstop end exit until to",
    [SUGGESTS_ENVIRONMENT] = "env* rank actor replica",
    [SUGGESTS_ID] =
        "id case serial unit machine device asset customer user patient subject ptnum engine "
        "loan account episode run env",
    [SUGGESTS_STATE] = "state status stage rating grade phase condition mode level class",
    [SUGGESTS_ACTIVITY] = "activity event task concept",
    [SUGGESTS_REWARD] = "reward* rew r return cost score",
    [SUGGESTS_SEED] = "seed",
};

/* Parts words at signs, digits and capitals: CustomerId has two. */
static void split_words(const char *header, Strings *words) {
    Text spaced = {0};
    for (const unsigned char *at = (const unsigned char *)header; *at; at++) {
        bool new_word = at > (const unsigned char *)header && isupper(*at) && islower(at[-1]);
        text_addf(&spaced, "%s%c", new_word ? " " : "", isalpha(*at) ? tolower(*at) : ' ');
    }
    strings_split(words, text_string(&spaced), ' ');
    ARRAY_FREE(spaced);
}

bool header_suggests(const char *header, HeaderHint hint) {
    Strings words = {0}, wanted = {0};
    split_words(header, &words);
    strings_split(&wanted, WORDS[hint], ' ');
    bool found = false;
    ARRAY_EACH (pattern, wanted) {
        size_t length = strcspn(*pattern, "*");
        ARRAY_EACH (word, words)
            found = found || (strncmp(*word, *pattern, length) == 0 &&
                              ((*pattern)[length] || !(*word)[length]));
    }
    strings_free(&words);
    strings_free(&wanted);
    return found;
}
