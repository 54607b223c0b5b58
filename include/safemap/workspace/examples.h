/* The built-in examples: the model files in data/examples. */
#ifndef SAFEMAP_WORKSPACE_EXAMPLES_H
#define SAFEMAP_WORKSPACE_EXAMPLES_H

#include "safemap/base/error.h"

typedef struct {
    char *name, *path;
    char *summary; /* the file's first line, a comment */
} Example;

typedef ARRAY(Example) Examples;

void examples_list(Examples *examples);
/* The model's path; NULL on error. */
char *example_path(const char *name, Place place, Error *error);
void examples_free(Examples *examples);

#endif
