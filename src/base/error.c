#include "safemap/base/error.h"

#include <stdio.h>

enum { NOTES_OF_A_KIND = 4 };

static PRINTF_LIKE(2, 0) char *located(Place place, const char *format, va_list arguments) {
    Text text = {0};
    if (place.file && place.line)
        text_addf(&text, "%s:%ld: ", place.file, place.line);
    else if (place.file)
        text_addf(&text, "%s: ", place.file);
    text_addv(&text, format, arguments);
    return text_release(&text);
}

void error_set(Error *error, Place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = located(place, format, arguments);
    va_end(arguments);
    snprintf(error->message, sizeof error->message, "%s", message);
    free(message);
}

void notes_add(Notes *notes, Place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = located(place, format, arguments);
    va_end(arguments);
    int alike = 0;
    ARRAY_EACH (note, *notes) {
        bool repeat = string_equal(note->message, message);
        if (repeat || (note->kind == format && ++alike == NOTES_OF_A_KIND)) {
            note->more += !repeat;
            free(message);
            return;
        }
    }
    ARRAY_PUSH(*notes, (Note){message, format, 0});
}

void notes_append(Notes *notes, const Notes *more) {
    ARRAY_EACH (note, *more)
        ARRAY_PUSH(*notes, (Note){string_copy(note->message), note->kind, note->more});
}

void notes_lines(const Notes *notes, Strings *lines) {
    ARRAY_EACH (note, *notes)
        ARRAY_PUSH(*lines, note->more ? string_format("%s (and %ld more like it)", note->message,
                                                      note->more)
                                      : string_copy(note->message));
}

void notes_free(Notes *notes) {
    ARRAY_EACH (note, *notes)
        free(note->message);
    ARRAY_FREE(*notes);
}
