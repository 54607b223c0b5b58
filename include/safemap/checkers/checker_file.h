/* Tells the files of the model checkers PRISM and Storm from logs and model files. */
#ifndef SAFEMAP_CHECKERS_CHECKER_FILE_H
#define SAFEMAP_CHECKERS_CHECKER_FILE_H

#include "safemap/base/text.h"

typedef enum { CHECKER_NONE, CHECKER_TRA, CHECKER_DRN } CheckerFormat;

/* By the name alone, which may end in .gz or .xz as well. */
CheckerFormat checker_format(const char *path);
/* Whether it has such a name, and does not start as a table or a model file does. */
bool checker_file_recognise(const char *path);
/* The file that differs from a .tra in its extension, such as "lab", packed or not; else NULL. */
char *checker_file_beside(const char *path, const char *extension);

#endif
