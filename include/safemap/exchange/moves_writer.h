/* Writes the transitions of an imported model as a CSV table. */
#ifndef SAFEMAP_EXCHANGE_MOVES_WRITER_H
#define SAFEMAP_EXCHANGE_MOVES_WRITER_H

#include "safemap/model/probability_table.h"

/* The table's states are numerals, and its groups hold for all steps. */
bool moves_write(const ProbabilityTable *moves, const char *path, Error *error);

#endif
