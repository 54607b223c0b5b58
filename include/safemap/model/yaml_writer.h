/* Writes model files through libyaml's emitter, so that every name reads back as itself. */
#ifndef SAFEMAP_MODEL_YAML_WRITER_H
#define SAFEMAP_MODEL_YAML_WRITER_H

#include "safemap/base/names.h"
#include "safemap/model/rows.h"
#include "safemap/settings/document.h"
#include "safemap/settings/settings.h"

#include <yaml.h>

typedef struct {
    yaml_emitter_t emitter;
    Text text;
    size_t values; /* written so far */
} YamlWriter;

/* Opens the top-level map, and writes the format version. */
void yaml_writer_begin(YamlWriter *writer);
/* The same for another kind of file, whose version has this key. */
void yaml_writer_begin_format(YamlWriter *writer, const char *key, int version);
/* Closes it and hands over the text. */
char *yaml_writer_finish(YamlWriter *writer);

/* `inline_style` puts it on one line, in brackets. */
void yaml_writer_open(YamlWriter *writer, NodeKind kind, bool inline_style);
void yaml_writer_close(YamlWriter *writer, NodeKind kind);
void yaml_writer_text(YamlWriter *writer, const char *text);
void yaml_writer_pair(YamlWriter *writer, const char *key, const char *value);
/* Tagged where it would otherwise read as a range, group, keyword or file. */
void yaml_writer_name(YamlWriter *writer, const char *name);
/* Runs of consecutive numbers become ranges. */
void yaml_writer_set(YamlWriter *writer, const Names *names, const Ints *ids);
/* The set alone, in brackets, as a flag takes it. */
char *yaml_set_text(const Names *names, const Ints *ids);
/* A map from names to probabilities or intervals, in full precision. */
void yaml_writer_entries(YamlWriter *writer, const Names *names, const Entries *entries);
/* A live setting's key and value, unless it is unset. */
void yaml_writer_setting(YamlWriter *writer, const Settings *settings, Setting setting);
void yaml_writer_node(YamlWriter *writer, const Node *node);

#endif
