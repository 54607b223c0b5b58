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

static Slice slice_at(const Deriver *deriver, int column) {
    return (Slice){field_at(deriver, column), deriver->builder.spans.items[column].length};
}

static void add_part(Text *joined, Slice part) {
    ARRAY_RESERVE(*joined, joined->count + part.length + 1);
    if (joined->count)
        joined->items[joined->count++] = '/';
    memcpy(joined->items + joined->count, part.start, part.length);
    joined->count += part.length;
}

/* False if the field is missing. */
static bool add_name(Deriver *deriver, const char *field) {
    char *name = is_plain(field) ? NULL : field_name(field, deriver->separator, NULL);
    bool present = !missing_codes_match(deriver->missing, name ? name : field);
    add_part(&deriver->joined, slice_of(name ? name : field));
    free(name);
    return present;
}

static bool derive_join(Deriver *deriver, const DerivedColumn *derived, Slice *field) {
    deriver->joined.count = 0;
    ARRAY_EACH (column, derived->sources) {
        const DerivedColumn *source = columns_derived(deriver->columns, *column);
        Slice part = slice_at(deriver, *column);
        bool is_label = source && source->kind == DERIVED_BIN;
        if (is_label ? !part.length : !add_name(deriver, part.start))
            return true;
        if (is_label)
            add_part(&deriver->joined, part);
    }
    *field = (Slice){deriver->joined.items, deriver->joined.count};
    return true;
}

/* The fields of a record lie close together, so they are copied at once. */
static void copy_own_fields(Deriver *deriver, const Record *record) {
    int count = MIN(record->count, deriver->columns->own);
    RecordBuilder *builder = &deriver->builder;
    uint32_t low = UINT32_MAX, high = 0;
    for (const FieldSpan *span = record->spans; span < record->spans + count; span++) {
        low = MIN(low, span->start);
        high = MAX(high, span->start + span->length);
    }
    record_builder_clear(builder);
    if (count)
        record_builder_add(builder, record->bytes + low, high - low);
    ARRAY_RESERVE(builder->spans, (size_t)count);
    for (int column = 0; column < count; column++)
        builder->spans.items[column] =
            (FieldSpan){record->spans[column].start - low, record->spans[column].length};
    builder->spans.count = (size_t)count;
    for (int column = count; column < deriver->columns->own; column++)
        record_builder_add(builder, "", 0);
}

static int fault_of(const Deriver *deriver, int column) {
    int own = deriver->columns->own;
    return column >= own ? deriver->faults.items[column - own] : NO_COLUMN;
}

Record deriver_extend(Deriver *deriver, const Record *record) {
    const Columns *columns = deriver->columns;
    if (!columns->derived.count)
        return *record;
    copy_own_fields(deriver, record);
    deriver->faults.count = 0;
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
