/* A lesson file: steps that each ask the learner to do something. docs/teaching.md has the format.
 */
#ifndef SAFEMAP_WORKSPACE_LESSON_H
#define SAFEMAP_WORKSPACE_LESSON_H

#include "safemap/settings/document.h"

typedef struct {
    const char *title, *text, *task, *then;
    char *model;       /* to open first, or NULL */
    const Node *setup; /* commands, or NULL */
    const Node *until; /* facts and what they must be, or NULL */
    Place place;
} LessonStep;

typedef struct {
    Document document;
    const char *title;
    ARRAY(LessonStep) steps;
} Lesson;

/* What a step can wait for, or quote as {name}; ends with NULL. */
extern const char *const LESSON_FACTS[];

/* The fact's present value as text, which the caller frees; NULL while it is unknown. */
typedef char *(*FactReader)(void *context, const char *fact);

/* The lesson must be freed even if this fails. */
bool lesson_read(Lesson *lesson, const char *path, Error *error);
bool lesson_step_is_met(const LessonStep *step, FactReader reader, void *context);
/* The text with each {fact} replaced by its value. */
char *lesson_fill(const char *text, FactReader reader, void *context);
void lesson_free(Lesson *lesson);

#endif
