#include "safemap/model/yaml_writer.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/model/model_file.h"
#include "safemap/model/sets.h"

static int append(void *context, unsigned char *bytes, size_t length) {
    text_add_bytes(context, (char *)bytes, length);
    return 1;
}

static void emit(YamlWriter *writer, yaml_event_t *event) {
    memory_require(yaml_emitter_emit(&writer->emitter, event));
}

void yaml_writer_begin_format(YamlWriter *writer, const char *key, int version) {
    yaml_event_t event;
    *writer = (YamlWriter){0};
    memory_require(yaml_emitter_initialize(&writer->emitter));
    yaml_emitter_set_output(&writer->emitter, append, &writer->text);
    yaml_emitter_set_unicode(&writer->emitter, 1);
    yaml_emitter_set_width(&writer->emitter, 100);
    yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING);
    emit(writer, &event);
    yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1);
    emit(writer, &event);
    yaml_writer_open(writer, NODE_MAP, false);
    yaml_writer_pair(writer, key, number_exact(version).text);
}

void yaml_writer_begin(YamlWriter *writer) {
    yaml_writer_begin_format(writer, "safemap", MODEL_FORMAT_VERSION);
}

char *yaml_writer_finish(YamlWriter *writer) {
    yaml_event_t event;
    yaml_writer_close(writer, NODE_MAP);
    yaml_document_end_event_initialize(&event, 1);
    emit(writer, &event);
    yaml_emitter_flush(&writer->emitter);
    yaml_emitter_delete(&writer->emitter);
    return text_release(&writer->text);
}

void yaml_writer_open(YamlWriter *writer, NodeKind kind, bool inline_style) {
    yaml_event_t event;
    writer->values++;
    if (kind == NODE_MAP)
        yaml_mapping_start_event_initialize(&event, NULL, NULL, 1,
                                            inline_style ? YAML_FLOW_MAPPING_STYLE
                                                         : YAML_BLOCK_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                             inline_style ? YAML_FLOW_SEQUENCE_STYLE
                                                          : YAML_BLOCK_SEQUENCE_STYLE);
    emit(writer, &event);
}

void yaml_writer_close(YamlWriter *writer, NodeKind kind) {
    yaml_event_t event;
    if (kind == NODE_MAP)
        yaml_mapping_end_event_initialize(&event);
    else
        yaml_sequence_end_event_initialize(&event);
    emit(writer, &event);
}

static void write_scalar(YamlWriter *writer, const char *text, bool tagged, bool quoted) {
    Text valid = {0}; /* the emitter takes only UTF-8, and a path need not be */
    unicode_add_repaired(&valid, text, strlen(text));
    yaml_event_t event;
    memory_require(yaml_scalar_event_initialize(
        &event, NULL, tagged ? (const yaml_char_t *)"!name" : NULL,
        (const yaml_char_t *)valid.items, (int)valid.count, !tagged, !tagged,
        quoted || strpbrk(text, "\n\r") ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_ANY_SCALAR_STYLE));
    emit(writer, &event);
    writer->values++;
    ARRAY_FREE(valid);
}

void yaml_writer_text(YamlWriter *writer, const char *text) {
    write_scalar(writer, text, false, false);
}

void yaml_writer_pair(YamlWriter *writer, const char *key, const char *value) {
    yaml_writer_text(writer, key);
    yaml_writer_text(writer, value);
}

void yaml_writer_name(YamlWriter *writer, const char *name) {
    write_scalar(writer, name, name_needs_tag(name), yaml_is_null(name));
}

/* The value of a name such as 17, or -1. */
static long plain_number(const char *name) {
    size_t length = strlen(name);
    return length < 10 && strspn(name, "0123456789") == length && (name[0] != '0' || length == 1)
               ? strtol(name, NULL, 10)
               : -1;
}

/* How many names from `at` on make a range; 1 if fewer than three do. */
static size_t run_length(const Names *names, const Ints *ids, size_t at) {
    long first = plain_number(names_at(names, ids->items[at]));
    size_t length = 1;
    while (first >= 0 && at + length < ids->count &&
           plain_number(names_at(names, ids->items[at + length])) == first + (long)length)
        length++;
    return length < 3 ? 1 : length;
}

void yaml_writer_set(YamlWriter *writer, const Names *names, const Ints *ids) {
    bool single = ids->count && run_length(names, ids, 0) == ids->count;
    if (!single)
        yaml_writer_open(writer, NODE_LIST, true);
    for (size_t at = 0, length = 0; at < ids->count; at += length) {
        length = run_length(names, ids, at);
        char range[32];
        if (length > 1) {
            snprintf(range, sizeof range, "%s..%s", names_at(names, ids->items[at]),
                     names_at(names, ids->items[at + length - 1]));
            yaml_writer_text(writer, range);
        } else {
            yaml_writer_name(writer, names_at(names, ids->items[at]));
        }
    }
    if (!single)
        yaml_writer_close(writer, NODE_LIST);
}

char *yaml_set_text(const Names *names, const Ints *ids) {
    YamlWriter writer;
    yaml_writer_begin(&writer);
    yaml_writer_text(&writer, "set");
    yaml_writer_open(&writer, NODE_LIST, true);
    ARRAY_EACH (id, *ids)
        yaml_writer_name(&writer, names_at(names, *id));
    yaml_writer_close(&writer, NODE_LIST);
    char *text = yaml_writer_finish(&writer);
    string_replace(&text, string_copy(strchr(text, '[')));
    return text;
}

void yaml_writer_entries(YamlWriter *writer, const Names *names, const Entries *entries) {
    yaml_writer_open(writer, NODE_MAP, true);
    ARRAY_EACH (entry, *entries) {
        yaml_writer_name(writer, names_at(names, entry->target));
        if (entry->low == entry->high) {
            yaml_writer_text(writer, number_exact(entry->low).text);
            continue;
        }
        yaml_writer_open(writer, NODE_LIST, true);
        yaml_writer_pair(writer, number_exact(entry->low).text, number_exact(entry->high).text);
        yaml_writer_close(writer, NODE_LIST);
    }
    yaml_writer_close(writer, NODE_MAP);
}

void yaml_writer_setting(YamlWriter *writer, const Settings *settings, Setting setting) {
    char *value = settings_get(settings, setting);
    if (setting == SETTING_ACCEPT) {
        yaml_writer_text(writer, SETTING_TABLE[setting].key);
        yaml_writer_open(writer, NODE_LIST, true);
        for (Concern concern = 0; concern < CONCERNS; concern++)
            if (settings->accepted & concern_bit(concern))
                yaml_writer_text(writer, CONCERN_NAMES[concern]);
        yaml_writer_close(writer, NODE_LIST);
    } else if (value) {
        yaml_writer_pair(writer, SETTING_TABLE[setting].key, value);
    }
    free(value);
}

void yaml_writer_node(YamlWriter *writer, const Node *node) {
    if (node->kind == NODE_TEXT) {
        /* A name that was typed as a flag was meant as one. */
        bool quoted = node->quoted || !node->place.line;
        write_scalar(writer, node->text, node->literal, quoted && yaml_is_null(node->text));
        return;
    }
    bool list_of_maps =
        node->kind == NODE_LIST && node->items.count && node_item(node, 0)->kind == NODE_MAP;
    yaml_writer_open(writer, node->kind, !list_of_maps);
    ARRAY_EACH (item, node->items)
        yaml_writer_node(writer, *item);
    yaml_writer_close(writer, node->kind);
}
