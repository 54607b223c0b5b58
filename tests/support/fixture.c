#include "fixture.h"

#include "safemap/base/output_file.h"

#include <dirent.h>
#include <unistd.h>

static char folder[4096];

static void remove_folder(void) {
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));)
        unlinkat(dirfd(entries), entry->d_name, 0);
    if (entries)
        closedir(entries);
    rmdir(folder);
}

static void insist(bool ok, const Error *error) {
    if (!ok) {
        fprintf(stderr, "fixture: %s\n", error->message);
        abort();
    }
}

const char *fixture_path(const char *name) {
    static char path[sizeof folder + 256];
    if (!*folder) {
        const char *scratch = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/safemap-test-XXXXXX", scratch ? scratch : "/tmp");
        insist(mkdtemp(folder), &(Error){"cannot make a folder"});
        atexit(remove_folder);
    }
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

void fixture_write(const char *name, const void *bytes, size_t length) {
    FILE *file = fopen(fixture_path(name), "wb");
    insist(file, &(Error){"cannot open a file"});
    size_t written = fwrite(bytes, 1, length, file);
    insist(fclose(file) == 0 && written == length, &(Error){"cannot write a file"});
}

bool fixture_load(Workspace *workspace, const Inputs *inputs, Error *error) {
    Loading loading;
    System *system = NULL;
    size_t lost = 0;
    *workspace = (Workspace){0};
    if (loading_begin(&loading, inputs, LOGS_LIVE, error)) {
        loading.logs = log_set_open(&loading.files, &loading.options);
        if (loading_read(loading.logs, false, NULL, NULL, error))
            system = loading_snapshot(&loading, error);
    }
    loading_free(&loading);
    return system && workspace_adopt(workspace, system, inputs, &lost, error);
}

static void apply(const char *settings, Inputs *inputs, Workspace *workspace) {
    Strings pairs = {0};
    Error error = {"no such setting"};
    strings_split(&pairs, settings, ',');
    ARRAY_EACH (pair, pairs) {
        char *value = *pair + strcspn(*pair, "=");
        *value++ = '\0';
        insist(setting_find(*pair) >= 0, &error);
        Setting setting = (Setting)setting_find(*pair);
        insist(inputs ? inputs_set(inputs, setting, value, NOWHERE, &error)
                      : workspace_set(workspace, setting, value, false, &error),
               &error);
    }
    strings_free(&pairs);
}

void fixture_open(Workspace *workspace, const char *model, const char *settings) {
    Inputs inputs = {.model_path = string_copy(model)};
    Error error;
    apply(settings, &inputs, NULL);
    insist(fixture_load(workspace, &inputs, &error), &error);
    insist(workspace->question, &workspace->unready);
    inputs_free(&inputs);
}

void fixture_set(Workspace *workspace, const char *settings) {
    apply(settings, NULL, workspace);
    workspace_work(workspace, NO_DEADLINE);
}
