#include "safemap/model/table_names.h"

#include "safemap/base/large_arrays.h"
#include "safemap/base/numerals.h"

int table_names_find(const TableNames *names, const char *name) {
    int numeral = numeral_of(name);
    if (numeral != NO_NUMERAL)
        return numeral < (int)names->id_of_numeral.count ? names->id_of_numeral.items[numeral]
                                                         : NO_NAME;
    int word = names_find(&names->words, name);
    return word == NO_NAME ? NO_NAME : names->id_of_word.items[word];
}

int table_names_add(TableNames *names, const char *name, long line) {
    int id = table_names_find(names, name), numeral = numeral_of(name);
    if (id != NO_NAME)
        return id;
    id = (int)names->list.count;
    if (numeral == NO_NUMERAL) {
        int word = names_add(&names->words, name);
        ARRAY_PUSH(names->id_of_word, id);
        LARGE_PUSH(names->list, (TableName){names_at(&names->words, word), line});
        return id;
    }
    while ((int)names->id_of_numeral.count <= numeral)
        LARGE_PUSH(names->id_of_numeral, NO_NAME);
    names->id_of_numeral.items[numeral] = id;
    LARGE_PUSH(names->list, (TableName){numeral_text(numeral), line});
    return id;
}

void table_names_free(TableNames *names) {
    ARRAY_FREE(names->list);
    ARRAY_FREE(names->id_of_numeral);
    names_free(&names->words);
    ARRAY_FREE(names->id_of_word);
}
