#include "safemap/workspace/dropped_edits.h"

void dropped_edits_keep(DroppedEdits *all, int serial, History *history, System *system) {
    ARRAY_PUSH(*all, (Dropped){serial, *history, system_hold(system)});
    *history = (History){0};
}

static void release(Dropped *dropped) {
    history_free(&dropped->history);
    system_free(dropped->system);
}

bool dropped_edits_restore(DroppedEdits *all, int serial, History *history, const Model *model) {
    ARRAY_EACH (dropped, *all) {
        if (dropped->serial != serial)
            continue;
        history_translate(&dropped->history, &dropped->system->model, model);
        size_t shared = MIN(history->changes.count, dropped->history.changes.count);
        for (size_t i = 0; i < shared; i++) {
            Change *now = &history->changes.items[i], *whole = &dropped->history.changes.items[i];
            if (now->serial == whole->serial) {
                rules_free(&now->edit);
                rules_copy(&now->edit, &whole->edit);
            }
        }
        release(dropped);
        *dropped = all->items[--all->count];
        return true;
    }
    return false;
}

void dropped_edits_free(DroppedEdits *all) {
    ARRAY_EACH (dropped, *all)
        release(dropped);
    ARRAY_FREE(*all);
}
