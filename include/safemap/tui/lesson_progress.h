/* How far the user has come in a lesson. */
#ifndef SAFEMAP_TUI_LESSON_PROGRESS_H
#define SAFEMAP_TUI_LESSON_PROGRESS_H

#include "safemap/base/path.h"
#include "safemap/workspace/lesson.h"

#define FIRST_LESSON BUILTIN_PREFIX "lessons/method.yaml"

/* A zeroed one is closed. */
typedef struct {
    Lesson lesson;
    bool open, met;
    int step;
    bool model_pending;
    size_t commands_run;
    bool *done; /* for each step */
} LessonProgress;

/* If it fails, an earlier lesson stays open. */
bool lesson_progress_open(LessonProgress *progress, const char *path, Error *error);
void lesson_progress_enter(LessonProgress *progress, int step);
void lesson_progress_close(LessonProgress *progress);

#endif
