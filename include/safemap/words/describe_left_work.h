/* What an earlier application left unsaved. */
#ifndef SAFEMAP_WORDS_DESCRIBE_LEFT_WORK_H
#define SAFEMAP_WORDS_DESCRIBE_LEFT_WORK_H

#include "safemap/workspace/left_work.h"

/* Adds headings, and indented lines below them. There must be a record. */
void describe_left_work(const LeftWork *left, Strings *lines);

#endif
