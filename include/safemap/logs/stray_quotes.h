/* Notices a quote that makes one field of several rows. The CSV is then still valid. */
#ifndef SAFEMAP_LOGS_STRAY_QUOTES_H
#define SAFEMAP_LOGS_STRAY_QUOTES_H

#include "safemap/logs/row_decoder.h"

/* For a record of several lines. */
bool stray_quote_hides_rows(RowDecoder *decoder, const Record *record);

#endif
