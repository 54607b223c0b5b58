/* Writes edits of a policy as few rules: states that act alike at the same steps share one. */
#ifndef SAFEMAP_MODEL_POLICY_WRITER_H
#define SAFEMAP_MODEL_POLICY_WRITER_H

#include "safemap/model/model.h"
#include "safemap/model/yaml_writer.h"

/* Writes the assignments at those positions, which must not overlap; POLICY_UNEDITED is a rule
   without `do`. Unless `names_all`, a rule for every living state leaves out `state`. */
void policy_write(YamlWriter *writer, const Model *model, const Rules *edits, const Ints *positions,
                  bool names_all);

#endif
