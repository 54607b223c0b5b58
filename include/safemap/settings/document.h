/* YAML as a tree of text, by libyaml. Scalars stay as typed; aliases share nodes. */
#ifndef SAFEMAP_SETTINGS_DOCUMENT_H
#define SAFEMAP_SETTINGS_DOCUMENT_H

#include "safemap/base/error.h"

typedef enum { NODE_TEXT, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node {
    NodeKind kind;
    Place place;
    char *text;   /* "" unless NODE_TEXT */
    bool literal; /* tagged !name: never a range, group, keyword or file */
    bool quoted;
    size_t weight;              /* nodes below it once aliases are expanded */
    ARRAY(struct Node *) items; /* of a map: key, value, key, value... */
} Node;

typedef struct NodeBlock NodeBlock;

/* Owns the nodes of any number of texts. A zeroed Document is empty. */
typedef struct {
    NodeBlock *blocks;
    ARRAY(Node *) collections; /* the lists and maps among the nodes */
    Strings files;
} Document;

/* `file` names the text in messages, with line numbers if `numbered`. NULL on error. */
const Node *document_parse(Document *document, const char *text, size_t length, const char *file,
                           bool numbered, Error *error);
const Node *document_read(Document *document, const char *path, Error *error);
Node *document_add(Document *document, NodeKind kind, const char *text, Place place);
void document_free(Document *document);

/* Whether other readers of YAML take the text, unquoted, for no value. */
bool yaml_is_null(const char *text);
/* The text as a YAML scalar that may stand within brackets, quoted only if need be. */
void yaml_add_scalar(Text *out, const char *text);

/* A map's value, or NULL. `map` may be NULL. */
const Node *node_get(const Node *map, const char *key);
/* Nothing was written, or `~`. */
bool node_is_empty(const Node *node);
bool node_is_word(const Node *node, const char *word);
/* Checks that the node is a map with no keys but those listed. `what` names it in messages. */
bool node_check_keys(const Node *map, const char *const *keys, const char *what, Error *error);

/* A list's items, or else the node itself as the only one. */
static inline size_t node_count(const Node *node) {
    return node->kind == NODE_LIST ? node->items.count : 1;
}

static inline const Node *node_item(const Node *node, size_t at) {
    return node->kind == NODE_LIST ? node->items.items[at] : node;
}

#endif
