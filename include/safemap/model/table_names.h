/* The states, or the actions, that a table names, numbered in order of arrival. */
#ifndef SAFEMAP_MODEL_TABLE_NAMES_H
#define SAFEMAP_MODEL_TABLE_NAMES_H

#include "safemap/base/names.h"

typedef struct {
    const char *text;
    long line; /* where it first stands */
} TableName;

/* Zeroed, it is empty. Numerals come in any order here, so they have an index of their own. */
typedef struct {
    ARRAY(TableName) list;
    Ints id_of_numeral; /* or NO_NAME */
    Names words;        /* the other names */
    Ints id_of_word;
} TableNames;

/* NO_NAME if it is not there. */
int table_names_find(const TableNames *names, const char *name);
/* The name's id, new or old. */
int table_names_add(TableNames *names, const char *name, long line);
void table_names_free(TableNames *names);

#endif
