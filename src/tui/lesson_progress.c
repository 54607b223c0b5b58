#include "safemap/tui/lesson_progress.h"

#include <assert.h>

/* Going back, or jumping, opens the model that the step was written for. */
void lesson_progress_enter(LessonProgress *progress, int step) {
    assert(step >= 0 && step < (int)progress->lesson.steps.count);
    progress->model_pending = progress->lesson.steps.items[step].model || step < progress->step;
    progress->step = step;
    progress->commands_run = 0;
    progress->met = false;
}

bool lesson_progress_open(LessonProgress *progress, const char *path, Error *error) {
    Lesson lesson;
    if (!lesson_read(&lesson, path, error)) {
        lesson_free(&lesson);
        return false;
    }
    lesson_progress_close(progress);
    *progress = (LessonProgress){.lesson = lesson, .open = true};
    progress->done = NEW(bool, lesson.steps.count);
    lesson_progress_enter(progress, 0);
    return true;
}

void lesson_progress_close(LessonProgress *progress) {
    lesson_free(&progress->lesson);
    free(progress->done);
    *progress = (LessonProgress){0};
}
