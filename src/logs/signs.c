#include "safemap/logs/signs.h"

enum { SIGNS_OF_A_KIND = 4, ANY_STATE = -1 };

static bool is_told_enough(const Signs *signs, Concern concern, int state, const char *cause) {
    if (!signs_has(signs, concern, state))
        return false;
    if (state != ANY_STATE)
        return true;
    int alike = 0;
    ARRAY_EACH (sign, *signs)
        if (sign->concern == concern && sign->state == state &&
            (++alike == SIGNS_OF_A_KIND || string_equal(sign->cause, cause)))
            return true;
    return false;
}

/* Takes over the cause. */
static void add(Signs *signs, Concern concern, int state, Place place, char *cause) {
    if (is_told_enough(signs, concern, state, cause)) {
        free(cause);
        return;
    }
    key_index_add(&signs->kinds, (Key){{(int)concern, state}});
    ARRAY_PUSH(*signs, (Sign){concern, string_copy(place.file), place.line, state, cause});
}

void signs_raise(Signs *signs, Concern concern, Place place, const char *format, ...) {
    Text cause = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&cause, format, arguments);
    va_end(arguments);
    add(signs, concern, ANY_STATE, place, text_release(&cause));
}

void signs_raise_if_living(Signs *signs, Concern concern, int state, Place place,
                           const char *format, ...) {
    Text cause = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&cause, format, arguments);
    va_end(arguments);
    add(signs, concern, state, place, text_release(&cause));
}

bool signs_has(const Signs *signs, Concern concern, int state) {
    return key_index_find(&signs->kinds, (Key){{(int)concern, state}}) >= 0;
}

void signs_append(Signs *signs, const Signs *more) {
    ARRAY_EACH (sign, *more)
        add(signs, sign->concern, sign->state, (Place){sign->file, sign->line},
            string_copy(sign->cause));
}

ConcernSet signs_concerns(const Signs *signs) {
    ConcernSet concerns = 0;
    ARRAY_EACH (sign, *signs)
        concerns |= concern_bit(sign->concern);
    return concerns;
}

char *sign_describe(const Sign *sign, const char *label) {
    Error located;
    error_set(&located, (Place){sign->file, sign->line}, "%s%s", label, sign->cause);
    return string_copy(located.message);
}

void signs_free(Signs *signs) {
    ARRAY_EACH (sign, *signs) {
        free(sign->file);
        free(sign->cause);
    }
    ARRAY_FREE(*signs);
    key_index_free(&signs->kinds);
}
