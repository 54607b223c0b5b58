#include "safemap/proposal/saved_models.h"

#include "safemap/base/file_time.h"
#include "safemap/base/path.h"
#include "safemap/settings/document.h"

#include <dirent.h>
#include <fnmatch.h>
#include <sys/stat.h>

enum {
    MOST_NAMES = 20000,   /* in a folder */
    MOST_BYTES = 8 << 20, /* of all the files that are read */
    LARGEST_FILE = 1 << 20,
    LEAST_COST = 16 << 10, /* of a file, in bytes, which limits their number too */
    MOST_PARENTS = 4,
    MOST_OFFERED = 6
};

typedef struct {
    char *path;
    struct timespec written;
} Found;

typedef struct {
    const char *log;
    off_t bytes_left;
    ARRAY(Found) found;
} Search;

static bool is_yaml(const char *path) {
    return string_ends(path, ".yaml") || string_ends(path, ".yml");
}

static bool is_same_folder(const char *file, const char *other) {
    char *folder = path_beside(file, "."), *other_folder = path_beside(other, ".");
    bool same = path_same_file(folder, other_folder);
    free(folder);
    free(other_folder);
    return same;
}

/* `name` is a path or a pattern, as the model writes it. It may be NULL. */
static bool names_log(const Search *search, const char *model, const Node *name) {
    if (!name || !*name->text)
        return false;
    char *path = path_beside(model, name->text);
    bool names = path_same_file(path, search->log) ||
                 (fnmatch(path_base(path), path_base(search->log), FNM_PERIOD) == 0 &&
                  is_same_folder(path, search->log));
    free(path);
    return names;
}

static const Node *read_if_small(Search *search, Document *document, const char *path) {
    struct stat status;
    Error no_model;
    if (!is_yaml(path) || search->bytes_left <= 0 || stat(path, &status) != 0 ||
        !S_ISREG(status.st_mode) || status.st_size > LARGEST_FILE)
        return NULL;
    search->bytes_left -= MAX(status.st_size, LEAST_COST);
    const Node *root = document_read(document, path, &no_model);
    return root && root->kind == NODE_MAP ? root : NULL;
}

static bool reads_log(Search *search, const char *model, int parents) {
    Document document = {0};
    const Node *root = read_if_small(search, &document, model), *logs = node_get(root, "logs"),
               *parent = node_get(root, "extends");
    bool reads =
        names_log(search, model, node_get(root, "transitions")) || names_log(search, model, parent);
    for (size_t i = 0; logs && !reads && i < node_count(logs); i++) {
        const Node *entry = node_item(logs, i);
        reads = names_log(search, model, entry->kind == NODE_MAP ? node_get(entry, "file") : entry);
    }
    if (!reads && !logs && parent && parents < MOST_PARENTS) {
        char *path = path_beside(model, parent->text);
        reads = reads_log(search, path, parents + 1);
        free(path);
    }
    document_free(&document);
    return reads;
}

static void try_model(Search *search, const char *path) {
    struct stat status;
    if (reads_log(search, path, 0) && stat(path, &status) == 0)
        ARRAY_PUSH(search->found, (Found){string_copy(path), file_time_modified(&status)});
}

/* The folder is that of `neighbour`. Files that are named as the log is are tried first. */
static void search_folder(Search *search, const char *neighbour) {
    char *folder = path_beside(neighbour, ".");
    const char *base = path_base(search->log);
    Strings likely = {0}, others = {0};
    DIR *listing = opendir(folder);
    const struct dirent *entry = NULL;
    for (int seen = 0; listing && seen < MOST_NAMES && (entry = readdir(listing)); seen++) {
        Strings *paths = strncmp(entry->d_name, base, strcspn(base, ".")) == 0 ? &likely : &others;
        if (is_yaml(entry->d_name))
            ARRAY_PUSH(*paths, path_beside(neighbour, entry->d_name));
    }
    if (listing)
        closedir(listing);
    strings_append(&likely, &others);
    ARRAY_EACH (path, likely)
        try_model(search, *path);
    strings_free(&likely);
    strings_free(&others);
    free(folder);
}

static int order_newest_first(const void *a, const void *b) {
    const Found *one = a, *other = b;
    int order = COMPARE(other->written.tv_sec, one->written.tv_sec);
    if (!order)
        order = COMPARE(other->written.tv_nsec, one->written.tv_nsec);
    return order ? order : strcmp(one->path, other->path);
}

void saved_models_find(const char *log, Strings *models) {
    Search search = {log, .bytes_left = MOST_BYTES};
    search_folder(&search, "");
    search.bytes_left = MOST_BYTES;
    if (!is_same_folder(log, ""))
        search_folder(&search, log);
    ARRAY_SORT(search.found, order_newest_first);
    ARRAY_EACH (found, search.found) {
        if (models->count < MOST_OFFERED)
            ARRAY_PUSH(*models, string_copy(found->path));
        free(found->path);
    }
    ARRAY_FREE(search.found);
}
