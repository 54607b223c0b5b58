#include "safemap/settings/document.h"

#include "safemap/base/large_arrays.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/names.h"
#include "safemap/table/stream.h"

#include <ctype.h>
#include <yaml.h>

typedef struct {
    Document *document;
    yaml_parser_t parser;
    const char *source, *file;
    bool numbered;
    Names anchors;
    ARRAY(Node *) anchored;
    Error *error;
} Reader;

/* Nodes and their texts lie one after another in blocks, each twice as large as the last. */
struct NodeBlock {
    NodeBlock *older;
    size_t used, size;
    _Alignas(Node) char bytes[];
};

static void *take_room(Document *document, size_t size) {
    enum { SMALLEST_BLOCK = 1 << 12, LARGEST_BLOCK = 1 << 22 };
    NodeBlock *block = document->blocks;
    size = (size + _Alignof(Node) - 1) / _Alignof(Node) * _Alignof(Node);
    if (!block || block->size - block->used < size) {
        size_t usual =
            block ? MIN(2 * (sizeof *block + block->size), LARGEST_BLOCK) : SMALLEST_BLOCK;
        size_t bytes = MAX(usual, sizeof *block + size);
        block = large_array_new(1, bytes);
        *block = (NodeBlock){.older = document->blocks, .size = bytes - sizeof *block};
        document->blocks = block;
    }
    block->used += size;
    return block->bytes + block->used - size;
}

Node *document_add(Document *document, NodeKind kind, const char *text, Place place) {
    size_t size = strlen(text) + 1;
    Node *node = take_room(document, sizeof *node + size);
    *node = (Node){.kind = kind, .place = place, .text = memcpy(node + 1, text, size), .weight = 1};
    if (kind != NODE_TEXT)
        ARRAY_PUSH(document->collections, node);
    return node;
}

static Place place_of(const Reader *reader, size_t line_from_zero) {
    return (Place){reader->file, reader->numbered ? (long)line_from_zero + 1 : 0};
}

static bool next_event(Reader *reader, yaml_event_t *event) {
    yaml_parser_t *parser = &reader->parser;
    if (yaml_parser_parse(parser, event))
        return true;
    memory_require(parser->problem != NULL);
    size_t line = parser->problem_mark.line;
    if (parser->error == YAML_READER_ERROR)
        for (size_t i = line = 0; i < parser->problem_offset && reader->source[i]; i++)
            line += reader->source[i] == '\n';
    char context[160] = "";
    if (parser->context && reader->numbered)
        snprintf(context, sizeof context, " (%s on line %zu)", parser->context,
                 parser->context_mark.line + 1);
    return FAIL(reader->error, place_of(reader, line),
                "not valid YAML: %s%s; check the brackets and quotes, and indent with spaces",
                parser->problem, context);
}

/* Most maps are too small to be worth a table of names. */
static bool is_new_key(const Node *map, size_t at, Names *seen) {
    enum { MOST_COMPARED = 2 * 16 };
    Node *const *items = map->items.items;
    if (map->items.count > MOST_COMPARED)
        return names_add_new(seen, items[at]->text);
    for (size_t i = 0; i < at; i += 2)
        if (items[i]->kind == NODE_TEXT && string_equal(items[i]->text, items[at]->text))
            return false;
    return true;
}

static bool keys_are_distinct(const Node *map, Error *error) {
    Names seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < map->items.count; i += 2) {
        const Node *key = map->items.items[i];
        if (key->kind == NODE_TEXT && !is_new_key(map, i, &seen))
            ok = FAIL(error, key->place, "the key '%.80s' is repeated; keep one", key->text);
    }
    names_free(&seen);
    return ok;
}

/* Replaces `<<: *other` by those of the other's keys that the map lacks. */
static void merge_keys(Node *map) {
    size_t at = 0;
    while (at < map->items.count &&
           (map->items.items[at]->quoted || !node_is_word(map->items.items[at], "<<")))
        at += 2;
    if (at == map->items.count)
        return;
    const Node *sources = map->items.items[at + 1];
    for (size_t i = 0; i < node_count(sources); i++)
        if (node_item(sources, i)->kind != NODE_MAP)
            return; /* a state may be called << */
    map->items.count -= 2;
    memmove(map->items.items + at, map->items.items + at + 2,
            (map->items.count - at) * ARRAY_ITEM_SIZE(map->items));
    Names keys = {0};
    for (size_t i = 0; i < map->items.count; i += 2)
        names_add(&keys, map->items.items[i]->text);
    for (size_t i = 0; i < node_count(sources); i++) {
        const Node *source = node_item(sources, i);
        for (size_t pair = 0; pair < source->items.count; pair += 2)
            if (source->items.items[pair]->kind != NODE_TEXT ||
                names_add_new(&keys, source->items.items[pair]->text)) {
                ARRAY_PUSH(map->items, source->items.items[pair]);
                ARRAY_PUSH(map->items, source->items.items[pair + 1]);
            }
    }
    names_free(&keys);
}

static Node *read_node(Reader *reader, yaml_event_t *event, int depth);

static bool read_children(Reader *reader, Node *node, int depth) {
    if (depth >= MAX_YAML_DEPTH)
        return FAIL(reader->error, node->place, "nested more than %d deep; flatten the lists",
                    MAX_YAML_DEPTH);
    for (;;) {
        yaml_event_t event;
        if (!next_event(reader, &event))
            return false;
        if (event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        if (event.type == YAML_MAPPING_END_EVENT) {
            bool distinct = keys_are_distinct(node, reader->error);
            merge_keys(node);
            return distinct;
        }
        Node *child = read_node(reader, &event, depth + 1);
        if (!child)
            return false;
        ARRAY_PUSH(node->items, child);
        node->weight += child->weight;
        if (node->weight > MAX_YAML_NODES)
            return FAIL(reader->error, node->place,
                        "over the limit of %d values once aliases are expanded; large tables "
                        "belong in CSV files",
                        MAX_YAML_NODES);
    }
}

static Node *read_scalar(Reader *reader, const yaml_event_t *event, Place place) {
    const char *text = (const char *)event->data.scalar.value,
               *tag = (const char *)event->data.scalar.tag;
    if (strlen(text) != event->data.scalar.length) {
        error_set(reader->error, place, "the text holds a NUL character; remove it");
        return NULL;
    }
    Node *node = document_add(reader->document, NODE_TEXT, text, place);
    node->literal = tag && string_equal(tag, "!name");
    node->quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    return node;
}

static Node *follow_alias(Reader *reader, const char *anchor, Place place) {
    int id = names_find(&reader->anchors, anchor);
    if (id != NO_NAME)
        return reader->anchored.items[id];
    error_set(reader->error, place,
              "*%.80s refers to no finished anchor; define &%.80s above it, or quote the text",
              anchor, anchor);
    return NULL;
}

/* Consumes the event. */
static Node *read_node(Reader *reader, yaml_event_t *event, int depth) {
    Place place = place_of(reader, event->start_mark.line);
    const yaml_char_t *anchor = NULL;
    Node *node = NULL;
    if (event->type == YAML_ALIAS_EVENT) {
        node = follow_alias(reader, (const char *)event->data.alias.anchor, place);
    } else if (event->type == YAML_SCALAR_EVENT) {
        node = read_scalar(reader, event, place);
        anchor = event->data.scalar.anchor;
    } else {
        bool map = event->type == YAML_MAPPING_START_EVENT;
        anchor = map ? event->data.mapping_start.anchor : event->data.sequence_start.anchor;
        node = document_add(reader->document, map ? NODE_MAP : NODE_LIST, "", place);
        if (!read_children(reader, node, depth))
            node = NULL;
    }
    if (node && anchor) {
        size_t id = (size_t)names_add(&reader->anchors, (const char *)anchor);
        if (id == reader->anchored.count)
            ARRAY_PUSH(reader->anchored, node);
        reader->anchored.items[id] = node;
    }
    yaml_event_delete(event);
    return node;
}

static Node *read_stream(Reader *reader) {
    Node *root = NULL;
    for (yaml_event_t event; next_event(reader, &event);) {
        if (event.type == YAML_STREAM_END_EVENT)
            return root ? root : document_add(reader->document, NODE_TEXT, "", place_of(reader, 0));
        if (event.type == YAML_STREAM_START_EVENT || event.type == YAML_DOCUMENT_START_EVENT ||
            event.type == YAML_DOCUMENT_END_EVENT) {
            yaml_event_delete(&event);
            continue;
        }
        Node *node = read_node(reader, &event, 0);
        if (!node)
            return NULL;
        if (root && !node_is_empty(node)) {
            error_set(reader->error, node->place,
                      "a second YAML document starts here; remove the --- line or split the file");
            return NULL;
        }
        root = root ? root : node;
    }
    return NULL;
}

const Node *document_parse(Document *document, const char *text, size_t length, const char *file,
                           bool numbered, Error *error) {
    ARRAY_PUSH(document->files, string_copy(file));
    Reader reader = {.document = document,
                     .source = text,
                     .file = ARRAY_LAST(document->files),
                     .numbered = numbered,
                     .error = error};
    memory_require(yaml_parser_initialize(&reader.parser));
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, length);
    Node *root = read_stream(&reader);
    yaml_parser_delete(&reader.parser);
    names_free(&reader.anchors);
    ARRAY_FREE(reader.anchored);
    return root;
}

const Node *document_read(Document *document, const char *path, Error *error) {
    Text text = {0};
    const Node *root = NULL;
    if (stream_read_file(path, MAX_YAML_BYTES, &text, error))
        root = document_parse(document, text_string(&text), text.count, path, true, error);
    ARRAY_FREE(text);
    return root;
}

void document_free(Document *document) {
    ARRAY_EACH (node, document->collections)
        ARRAY_FREE((*node)->items);
    ARRAY_FREE(document->collections);
    while (document->blocks) {
        NodeBlock *older = document->blocks->older;
        free(document->blocks);
        document->blocks = older;
    }
    strings_free(&document->files);
}

bool yaml_is_null(const char *text) {
    static const char *const SPELLINGS[] = {"null", "Null", "NULL", NULL};
    return string_index(SPELLINGS, text) >= 0;
}

void yaml_add_scalar(Text *out, const char *text) {
    bool plain = *text && !yaml_is_null(text) && !string_ends(text, " ") &&
                 (!strchr(" -=<>", text[0]) || (text[0] == '-' && is_digit(text[1]))),
         printable = true;
    for (const char *at = text; *at; at++) {
        plain = plain && (isalnum((unsigned char)*at) || strchr(" _.-+/()=<>", *at));
        printable = printable && (unsigned char)*at >= ' ' && *at != 0x7F;
    }
    const char *quote = printable ? "'" : "\"";
    text_add(out, plain ? "" : quote);
    for (const char *at = text; *at; at++) {
        if (!printable && ((unsigned char)*at < ' ' || strchr("\"\\\x7f", *at)))
            text_addf(out, "\\x%02x", (unsigned)*at);
        else
            text_addf(out, printable && *at == '\'' ? "'%c" : "%c", *at);
    }
    text_add(out, plain ? "" : quote);
}

const Node *node_get(const Node *map, const char *key) {
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->items.count; i += 2)
        if (string_equal(map->items.items[i]->text, key))
            return map->items.items[i + 1];
    return NULL;
}

bool node_is_empty(const Node *node) {
    return !node->quoted && (node_is_word(node, "") || node_is_word(node, "~"));
}

bool node_is_word(const Node *node, const char *word) {
    return node->kind == NODE_TEXT && !node->literal && string_equal(node->text, word);
}

bool node_check_keys(const Node *map, const char *const *keys, const char *what, Error *error) {
    const Node *unknown = NULL;
    for (size_t i = 0; map->kind == NODE_MAP && !unknown && i < map->items.count; i += 2)
        if (string_index(keys, map->items.items[i]->text) < 0)
            unknown = map->items.items[i];
    if (map->kind == NODE_MAP && !unknown)
        return true;
    Text known = {0};
    Suggestion suggestion = {.typed = unknown ? unknown->text : ""};
    for (; *keys; keys++) {
        suggestion_offer(&suggestion, *keys);
        text_add_item(&known, ", ", *keys);
    }
    if (!unknown)
        error_set(error, map->place, "%s must be written as `key: value` pairs; the keys are %s",
                  what, known.items);
    else
        error_set(error, unknown->place, "unknown key '%.80s' in %s; %s%s", unknown->text, what,
                  suggestion_phrase(&suggestion, "the keys are "),
                  suggestion.best ? "" : known.items);
    ARRAY_FREE(known);
    return false;
}
