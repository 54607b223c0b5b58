#include "safemap/logs/stray_quotes.h"

#include "safemap/table/items.h"

static bool is_known_state(RowDecoder *decoder, const char *field) {
    char *name = field_name(field, decoder->file->layout.separator, NULL);
    bool known = names_find(decoder->states.names, name) != NO_NAME ||
                 name_matcher_find(&decoder->states.matcher, name) != NO_NAME;
    free(name);
    return known;
}

/* Whether the field's first line would complete the record as a row of its own. */
static bool ends_a_row(RowDecoder *decoder, const Record *record, int column, int state) {
    const char *field = record_field(record, column), *last_line = field + strlen(field);
    while (last_line[-1] != '\n' && last_line[-1] != '\r')
        last_line--;
    StoredRecords first = {0};
    stored_records_parse(&first, field, strcspn(field, "\r\n"), decoder->file->layout.separator, 0,
                         1);
    const char *name = first.count ? stored_record_field(&first.items[0], state - column) : "";
    bool ends = first.count && column + 1 < record->count &&
                column + (int)first.items[0].fields.count == record->count &&
                ((state > column && (string_equal(name, record_field(record, state)) ||
                                     is_known_state(decoder, name))) ||
                 (*last_line == '"' && !strchr(last_line + 1, '"')));
    stored_records_free(&first);
    return ends;
}

/* Whether the field's later lines look like rows. */
static bool holds_rows(RowDecoder *decoder, const Record *record, int column, int state) {
    const char *rest = strpbrk(record_field(record, column), "\r\n");
    StoredRecords inner = {0};
    int full_rows = 0;
    bool hides = false;
    stored_records_parse(&inner, rest, strlen(rest), decoder->file->layout.separator, 0,
                         LAYOUT_SAMPLE_ROWS);
    for (size_t row = 0; row < inner.count && !hides; row++) {
        /* The last hidden row ends where the quote does, and the record has the rest of it. */
        int width = (int)inner.items[row].fields.count;
        bool last = row + 1 == inner.count && width == column + 1 && width > 1;
        if (width != record->count && !last)
            continue;
        const char *name = stored_record_field(&inner.items[row], state);
        if (state >= width)
            hides = width > 2;
        else
            hides = string_equal(name, record_field(record, state)) ||
                    is_known_state(decoder, name) || (width > 2 && !last && ++full_rows > 1);
    }
    stored_records_free(&inner);
    return hides;
}

bool stray_quote_hides_rows(RowDecoder *decoder, const Record *record) {
    const LogFormat *format = &decoder->file->format;
    int state =
        columns_origin(&format->table, format->step_columns.count ? format->step_columns.items[0]
                                                                  : format->columns[ROLE_STATE]);
    for (int column = 0; column < record->count; column++) {
        const char *field = record_field(record, column);
        if (strpbrk(field, "\r\n") && !items_count(slice_of(field)) &&
            (ends_a_row(decoder, record, column, state) ||
             holds_rows(decoder, record, column, state)))
            return true;
    }
    return false;
}
