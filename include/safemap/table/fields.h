/* Names and numbers as CSV files spell them, in both directions. */
#ifndef SAFEMAP_TABLE_FIELDS_H
#define SAFEMAP_TABLE_FIELDS_H

#include "safemap/base/text.h"

#include <stdio.h>

/* The canonical name in a field. Sets *legacy, if given, when the field is not UTF-8. */
char *field_name(const char *field, char separator, bool *legacy);
/* Empty, NA, NaN or null, in any case, and their kin from spreadsheets and databases. */
bool field_is_missing(const char *name);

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
