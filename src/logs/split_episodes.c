#include "safemap/logs/split_episodes.h"

void split_episodes_note(SplitEpisodes *splits, const Arrangement *arrangement,
                         const Episode *episode, Event last_event) {
    const EpisodeRow *last = &episode->rows[episode->count - 1];
    EpisodeExtent extent = {
        episode->rows[0].key,
        last->key,
        names_add(&splits->ids, names_at(&arrangement->source->ids, episode->id)),
        last->file,
        last->line,
        last_event,
        last->ends,
        arrangement->sink.data->hiding.latest};
    EpisodeExtent *before = splits->extents.count ? &ARRAY_LAST(splits->extents) : NULL;
    if (before && before->id == extent.id && before->file == extent.file) {
        extent.first = before->first;
        splits->extents.count--;
    }
    ARRAY_PUSH(splits->extents, extent);
}

static int order_extents(const void *a, const void *b) {
    const EpisodeExtent *left = a, *right = b;
    if (left->id != right->id)
        return COMPARE(left->id, right->id);
    return left->first != right->first ? COMPARE(left->first, right->first)
                                       : COMPARE(left->file, right->file);
}

/* A row that was left out for a reason of its own stays so. */
static void lose_last_step(const SplitEpisodes *splits, const EpisodeExtent *extent,
                           const LogSink *sink) {
    Event event = extent->last_event;
    if (extent->ended || (event.next < 0 && event.next != NO_SAMPLE_EPISODE_END))
        return;
    char *cause = string_format(
        "episode %.40s goes on in another file; pair the step between them with across_files: true",
        names_at(&splits->ids, extent->id));
    bool timed = log_format_has(&log_sink_file(sink)->format, ROLE_TIME);
    sink->data->hiding.open = extent->copies;
    log_sink_add(sink, event, (Amount){0, -1}, extent->last_line);
    log_sink_lose(sink,
                  (Event){timed ? event.step : UNKNOWN, event.state, UNKNOWN, NO_SAMPLE_CUT_OFF}, 1,
                  extent->last_line, cause);
    log_sink_end_episode(sink);
    free(cause);
}

void split_episodes_settle(SplitEpisodes *splits, LogData *data, const LogOptions *options) {
    ARRAY_SORT(splits->extents, order_extents);
    const EpisodeExtent *latest = NULL; /* of the id's extents so far, that which ends last */
    ARRAY_EACH (extent, splits->extents) {
        bool same_id = latest && latest->id == extent->id;
        if (same_id && latest->last < extent->first &&
            data->files.items[latest->file].source != data->files.items[extent->file].source)
            lose_last_step(splits, latest, &(LogSink){data, options, latest->file});
        if (!same_id || extent->last > latest->last)
            latest = extent;
    }
}

void split_episodes_copy(SplitEpisodes *copy, const SplitEpisodes *splits) {
    *copy = (SplitEpisodes){0};
    names_add_all(&copy->ids, &splits->ids);
    ARRAY_COPY(copy->extents, splits->extents);
}

void split_episodes_free(SplitEpisodes *splits) {
    names_free(&splits->ids);
    ARRAY_FREE(splits->extents);
}
