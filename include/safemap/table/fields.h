/* Names and numbers as CSV files spell them, in both directions. */
#ifndef SAFEMAP_TABLE_FIELDS_H
#define SAFEMAP_TABLE_FIELDS_H

#include "safemap/base/text.h"

#include <stdio.h>

/* The canonical name in a field. Sets *legacy, if given, when the field is not UTF-8. */
char *field_name(const char *field, char separator, bool *legacy);
/* Empty, NA, NaN or null, in any case, and their kin from spreadsheets and databases. */
bool field_is_missing(const char *name);

/* The codes that mean no value. A zeroed set is the usual one, of field_is_missing. */
typedef struct {
    bool chosen;
    Strings codes;
} MissingCodes;

/* An empty name is missing whatever the codes. */
bool missing_codes_match(const MissingCodes *missing, const char *name);

typedef enum { VALUE_MISSING, VALUE_WHOLE, VALUE_REAL, VALUE_TEXT } ValueKind;

typedef struct {
    ValueKind kind;
    int64_t whole;
    double real; /* of whole numbers too */
} Value;

/* What a field is to a condition or a bin. True and false, in any case, are 1 and 0. */
Value field_value(const char *field, char separator, const MissingCodes *missing);

static inline bool value_is_number(Value value) {
    return value.kind == VALUE_WHOLE || value.kind == VALUE_REAL;
}

typedef struct {
    char text[80];
} NumberField;

/* The field with a decimal comma turned into a point; empty if it is too long for a number. */
NumberField field_number(const char *field, char separator);
/* 1,000 or 1.000 where it could be either one or a thousand. */
bool field_is_ambiguous_number(const char *field, char separator);

/* Writes a name so that spreadsheets take it for text, and field_name reads it back. */
void field_write_name(FILE *out, const char *name);

#endif
