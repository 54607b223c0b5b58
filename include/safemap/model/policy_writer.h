/* Writes a policy as few rules: states that act alike at the same steps share one. */
#ifndef SAFEMAP_MODEL_POLICY_WRITER_H
#define SAFEMAP_MODEL_POLICY_WRITER_H

#include "safemap/model/model.h"
#include "safemap/model/yaml_writer.h"

/* `fallback` is the keyword that stands for cells without a rule. */
void policy_write(YamlWriter *writer, const Model *model, const Rules *policy,
                  const Schedule *schedule, int horizon, int fallback);

#endif
