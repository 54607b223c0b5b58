/* Loads workspaces for the unit tests, the benchmarks and the fuzz targets. */
#ifndef TESTS_FIXTURE_H
#define TESTS_FIXTURE_H

#include "safemap/workspace/loading.h"
#include "safemap/workspace/workspace.h"

/* The path of a file in a folder that lasts as long as the process. Valid until the next call. */
const char *fixture_path(const char *name);
void fixture_write(const char *name, const void *bytes, size_t length);
/* As the application loads. The workspace must be freed even if this fails. */
bool fixture_load(Workspace *workspace, const Inputs *inputs, Error *error);
/* Loads a model that must give a question, with settings such as "delta=0.1,bound=tight". */
void fixture_open(Workspace *workspace, const char *model, const char *settings);
/* Changes settings, given in the same way, and solves. */
void fixture_set(Workspace *workspace, const char *settings);

#endif
