/* Makes a row's derived fields. */
#include "safemap/logs/columns.h"
#include "safemap/table/items.h"

#include <stdio.h>

static const Slice NOTHING = {"", 0};

static const char *field_at(const Deriver *deriver, int column) {
    return deriver->builder.bytes.items + deriver->builder.spans.items[column].start;
}

static bool is_missing(const Deriver *deriver, const char *field) {
    return field_value(field, deriver->separator, deriver->missing).kind == VALUE_MISSING;
}

/* These three are false if the field cannot be made. */
static bool derive_item(const Deriver *deriver, const DerivedColumn *derived, Slice *field) {
    const char *list = field_at(deriver, derived->sources.items[0]);
    Slice item;
    if (!items_at(slice_of(list), derived->index, &item))
        return is_missing(deriver, list);
    if (item.length != strlen("None") || memcmp(item.start, "None", item.length) != 0)
        *field = item;
    return true;
}

static bool derive_bin(const Deriver *deriver, const DerivedColumn *derived, Slice *field) {
    Value value = field_value(field_at(deriver, derived->sources.items[0]), deriver->separator,
                              deriver->missing);
    if (value_is_number(value))
        *field = slice_of(bins_label(derived->bins, value.real));
    return value.kind != VALUE_TEXT;
}

/* Whether the field is already in the form in which names are compared. */
static bool is_plain(const char *field) {
    while (is_digit(*field) || ((*field | 0x20) >= 'a' && (*field | 0x20) <= 'z') ||
           *field == '_' || *field == '-')
        field++;
    return !*field;
}

static bool derive_join(Deriver *deriver, const DerivedColumn *derived, Slice *field) {
    bool complete = true;
    text_clear(&deriver->joined);
    for (size_t i = 0; complete && i < derived->sources.count; i++) {
        const DerivedColumn *source = columns_derived(deriver->columns, derived->sources.items[i]);
        const char *part = field_at(deriver, derived->sources.items[i]);
        bool is_label = source && source->kind == DERIVED_BIN;
        char *name = is_label || is_plain(part) ? NULL : field_name(part, deriver->separator, NULL);
        part = name ? name : part;
        complete = is_label ? *part : !missing_codes_match(deriver->missing, part);
        text_add_item(&deriver->joined, "/", part);
        free(name);
    }
    if (complete)
        *field = (Slice){deriver->joined.items, deriver->joined.count};
    return true;
}

static int fault_of(const Deriver *deriver, int column) {
    int own = deriver->columns->own;
    return column >= own ? deriver->faults.items[column - own] : NO_COLUMN;
}

Record deriver_extend(Deriver *deriver, const Record *record) {
    const Columns *columns = deriver->columns;
    if (!columns->derived.count)
        return *record;
    record_builder_clear(&deriver->builder);
    deriver->faults.count = 0;
    for (int column = 0; column < columns->own; column++)
        record_builder_add(&deriver->builder, record_field(record, column),
                           column < record->count ? record->spans[column].length : 0);
    ARRAY_EACH (derived, columns->derived) {
        Slice field = NOTHING;
        int fault = NO_COLUMN;
        ARRAY_EACH (source, derived->sources)
            fault = MAX(fault, fault_of(deriver, *source));
        bool made = true;
        if (derived->kind == DERIVED_ITEM)
            made = derive_item(deriver, derived, &field);
        else if (derived->kind == DERIVED_BIN)
            made = derive_bin(deriver, derived, &field);
        else
            made = derive_join(deriver, derived, &field);
        ARRAY_PUSH(deriver->faults, made ? fault : (int)deriver->builder.spans.count);
        record_builder_add(&deriver->builder, field.start, field.length);
    }
    return record_builder_view(&deriver->builder, record->line);
}

bool deriver_explain_fault(const Deriver *deriver, int column, char *text, size_t size) {
    int fault = fault_of(deriver, column);
    if (fault == NO_COLUMN)
        return false;
    const DerivedColumn *derived = columns_derived(deriver->columns, fault);
    int source = derived->sources.items[0];
    const char *header = deriver->columns->headers.items[source];
    if (derived->kind == DERIVED_ITEM)
        snprintf(text, size, "'%.60s' in the column '%.60s' has no item %d; mend the row",
                 field_at(deriver, source), header, derived->index);
    else
        snprintf(text, size,
                 "'%.60s' in the column '%.60s' is not a number, so it has no bin; name it under "
                 "`missing`, mend the row",
                 field_at(deriver, source), header);
    return true;
}

void deriver_free(Deriver *deriver) {
    record_builder_free(&deriver->builder);
    ARRAY_FREE(deriver->joined);
    ARRAY_FREE(deriver->faults);
}
