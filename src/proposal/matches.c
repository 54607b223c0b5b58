#include "safemap/proposal/matches.h"

#include <strings.h>

Matches *matches_begin(const Survey *survey, const char *text) {
    Matches *matches = NEW(Matches, 1);
    const MissingCodes *missing = &survey->given->missing;
    Error fault;
    matches->text = string_copy(text);
    matches->survey = survey;
    columns_init(&matches->columns, &survey->layout);
    matches->deriver = (Deriver){&matches->columns, missing, .separator = survey->layout.separator};
    matches->condition =
        condition_compile(text, &matches->columns, &survey->layout, missing, "the log", &fault);
    matches->done = !matches->condition;
    if (!matches->condition) {
        matches->fault = string_copy(fault.message);
        return matches;
    }
    condition_columns(matches->condition, &matches->sources);
    ARRAY_EACH (source, matches->sources)
        *source = columns_origin(&matches->columns, *source);
    ints_sort_unique(&matches->sources);
    return matches;
}

/* The fields that the condition does not read are left empty. */
static Record rebuild_row(const Matches *matches, RecordBuilder *builder, int row) {
    const Sample *table = &matches->survey->table;
    size_t next = 0;
    record_builder_clear(builder);
    for (int column = 0; column < matches->columns.own; column++) {
        bool read = next < matches->sources.count && matches->sources.items[next] == column;
        const char *field =
            read && column < sample_width(table) ? sample_text(table, column, row) : "";
        record_builder_add(builder, field, strlen(field));
        next += read;
    }
    return record_builder_view(builder, table->lines.items[row]);
}

static void test_row(Matches *matches, RecordBuilder *builder, int row) {
    const Lineup *episodes = &matches->survey->episodes;
    Error fault;
    Record own = rebuild_row(matches, builder, row),
           fields = deriver_extend(&matches->deriver, &own);
    ConditionResult result = condition_test(matches->condition, &fields, &fault);
    if (result == CONDITION_BROKEN)
        matches->fault = string_copy(fault.message);
    if (result != CONDITION_TRUE)
        return;
    matches->rows++;
    matches->last_rows += !episodes->rows || episodes->next[row] == NO_ROW;
}

bool matches_count(Matches *matches, const Ints *rows, Deadline deadline) {
    RecordBuilder builder = {0};
    while (!matches->done) {
        if (matches->tested < rows->count)
            test_row(matches, &builder, rows->items[matches->tested++]);
        matches->done = matches->fault || matches->tested == rows->count;
        if (deadline_passed(deadline))
            break;
    }
    record_builder_free(&builder);
    return matches->done;
}

void matches_free(Matches *matches) {
    condition_free(matches->condition);
    deriver_free(&matches->deriver);
    columns_free(&matches->columns);
    ARRAY_FREE(matches->sources);
    free(matches->text);
    free(matches->fault);
    free(matches);
}

void condition_terms(const char *condition, Strings *terms) {
    static const char OR[] = " OR ";
    static const char *const NESTING[] = {"case ", "--", "/*", "`", "[", NULL};
    if (!condition)
        return;
    const char *start = condition;
    int depth = 0;
    char quote = 0;
    for (const char *at = condition; *at; at++) {
        if (quote) {
            if (*at == quote)
                quote = 0;
            continue;
        }
        if (*at == '\'' || *at == '"')
            quote = *at;
        depth += (*at == '(') - (*at == ')');
        /* These are not followed to their ends, so all the rest stays in one piece. */
        for (const char *const *word = NESTING; *word; word++)
            depth += strncasecmp(at, *word, strlen(*word)) == 0;
        if (!depth && at >= start && strncasecmp(at, OR, strlen(OR)) == 0) {
            ARRAY_PUSH(*terms, string_slice(start, (size_t)(at - start)));
            start = at + strlen(OR);
        }
    }
    ARRAY_PUSH(*terms, string_copy(start));
}
