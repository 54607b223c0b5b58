#include "safemap/table/foreign_files.h"

#define SIGNATURE(bytes) bytes, sizeof(bytes) - 1

static const struct {
    const char *signature;
    size_t length;
    const char *remedy;
} FOREIGN[] = {
    {SIGNATURE("PK\3\4"),
     "this is a zip archive or an xlsx workbook; unpack it, or save it as CSV: "
     "libreoffice --headless --convert-to csv FILE"},
    {SIGNATURE("\xd0\xcf\x11\xe0"), "this is an xls workbook; save it as CSV: libreoffice "
                                    "--headless --convert-to csv FILE"},
    {SIGNATURE("PAR1"), "this is a Parquet file; write it out as CSV: duckdb -csv -c \"FROM "
                        "'FILE'\" > log.csv"},
    {SIGNATURE("ARROW1"), "this is an Arrow or Feather file; write it out as CSV with pandas: "
                          "read_feather(FILE).to_csv('log.csv')"},
    {SIGNATURE("Obj\1"),
     "this is an Avro file; write it out as JSON Lines: avro-tools tojson FILE"},
    {SIGNATURE("\x89HDF"), "this is an HDF5 file; read it with h5py or pandas, and save it as CSV"},
    {SIGNATURE("\x93NUMPY"), "this is a NumPy array; save it as CSV with numpy.savetxt, and pass "
                             "--header false"},
    {SIGNATURE("\x80\4\x95"), "this is a Python pickle; load it in Python, and save it as CSV"},
    {SIGNATURE("\x80\5\x95"), "this is a Python pickle; load it in Python, and save it as CSV"},
    {SIGNATURE("SQLite format"), "this is an SQLite database; write a table out as CSV: sqlite3 "
                                 "-csv -header FILE 'SELECT * FROM TABLE' > log.csv"},
    {SIGNATURE("X\n\0\0\0"), "this is R data; load it in R, and save it as CSV with write.csv"},
    {SIGNATURE("RDX2\n"), "this is R data; load it in R, and save it as CSV with write.csv"},
    {SIGNATURE("RDX3\n"), "this is R data; load it in R, and save it as CSV with write.csv"},
    {SIGNATURE("<stata"), "this is a Stata file; save it as CSV with export delimited"},
    {SIGNATURE("<?xml "), "this is XML; save it as CSV, which pm4py does for an XES event log"},
    {SIGNATURE("\x28\xb5\x2f\xfd"),
     "this is compressed with zstd; pipe it in: zstdcat FILE | safemap ... -"},
    {SIGNATURE("\xfd\x37\x7a\x58"),
     "this is compressed with xz; pipe it in: xzcat FILE | safemap ... -"},
    {SIGNATURE("BZh9"), "this is compressed with bzip2; pipe it in: bzcat FILE | safemap ... -"},
};

const char *foreign_file_remedy(const Text *start) {
    for (size_t i = 0; i < COUNT_OF(FOREIGN); i++)
        if (start->count >= FOREIGN[i].length &&
            memcmp(start->items, FOREIGN[i].signature, FOREIGN[i].length) == 0)
            return FOREIGN[i].remedy;
    return NULL;
}
