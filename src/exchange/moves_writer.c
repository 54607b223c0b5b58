#include "safemap/exchange/moves_writer.h"

#include "safemap/base/hash.h"
#include "safemap/base/number.h"
#include "safemap/base/output_file.h"
#include "safemap/table/fields.h"

#include <ctype.h>

enum { BLOCK_BYTES = 1 << 16, REMEMBERED_NUMBERS = 1 << 12 };

typedef struct {
    double value;
    Digits digits; /* empty until there is one */
} Spelling;

typedef struct {
    FILE *out;
    Text block;
    Spelling *spellings; /* a model has few distinct probabilities, and each is slow to spell */
} Writer;

static void flush(Writer *writer) {
    fwrite(text_string(&writer->block), 1, writer->block.count, writer->out);
    text_clear(&writer->block);
}

static void add_field(Writer *writer, const char *text, char end) {
    text_add(&writer->block, text);
    writer->block.items[writer->block.count++] = end; /* in place of the NUL */
}

static void add_probability(Writer *writer, double value, char end) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    Spelling *spelling = &writer->spellings[hash_word(bits) % REMEMBERED_NUMBERS];
    if (!*spelling->digits.text || spelling->value != value)
        *spelling = (Spelling){value, number_exact(value)};
    add_field(writer, spelling->digits.text, end);
}

static void add_action(Writer *writer, const char *name) {
    const char *rest = name;
    while (*rest == '_' || (isascii(*rest) && isalnum((unsigned char)*rest)))
        rest++;
    if (*rest) {
        flush(writer);
        field_write_name(writer->out, name);
    }
    add_field(writer, *rest ? "" : name, ',');
}

static void add_group(Writer *writer, const ProbabilityTable *moves, const TableGroup *group) {
    const TableName *states = moves->states.list.items;
    Entries own = table_group_entries(group, &moves->entries);
    ARRAY_EACH (entry, own) {
        add_field(writer, states[group->state].text, ',');
        add_action(writer,
                   group->action == NO_ACTION ? "" : moves->actions.list.items[group->action].text);
        add_field(writer, states[entry->target].text, ',');
        add_probability(writer, entry->low, ',');
        add_probability(writer, entry->high, '\n');
        if (writer->block.count >= BLOCK_BYTES)
            flush(writer);
    }
}

bool moves_write(const ProbabilityTable *moves, const char *path, Error *error) {
    OutputFile file;
    if (!output_file_open(&file, path, error))
        return false;
    Writer writer = {.out = file.stream, .spellings = NEW(Spelling, REMEMBERED_NUMBERS)};
    text_add(&writer.block, "state,action,next_state,lower,upper\n");
    ARRAY_EACH (group, moves->groups)
        add_group(&writer, moves, group);
    flush(&writer);
    ARRAY_FREE(writer.block);
    free(writer.spellings);
    return output_file_close(&file, true, error);
}
