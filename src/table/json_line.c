#include "safemap/table/json_line.h"

#include "safemap/base/max_sizes.h"
#include "safemap/table/yajl_memory.h"

#include <stdio.h>
#include <yajl/yajl_parse.h>

enum { ABSENT = 0 }; /* the start of the empty field that absent keys share */

typedef struct {
    JsonLine *json;
    yajl_handle parser;
    const char *text;
    int depth, column;
    size_t nested_start;
} Parse;

static int refuse(Parse *parse, const char *fault) {
    snprintf(parse->json->fault, sizeof parse->json->fault, "%s", fault);
    return false;
}

static int take_text(void *context, const char *text, size_t length) {
    Parse *parse = context;
    JsonLine *json = parse->json;
    if (!parse->depth)
        return refuse(parse, "the line is not a JSON object; write one object on each line");
    if (parse->depth == 1 && parse->column != NO_NAME) {
        json->spans.items[parse->column] =
            (FieldSpan){(uint32_t)json->bytes.count, (uint32_t)length};
        text_add_bytes(&json->bytes, text, length);
        text_add_bytes(&json->bytes, "", 1);
    }
    return true;
}

static int take_null(void *context) {
    return take_text(context, "", 0);
}

static int take_boolean(void *context, int value) {
    return take_text(context, value ? "true" : "false", strlen(value ? "true" : "false"));
}

static int take_string(void *context, const unsigned char *text, size_t length) {
    return take_text(context, (const char *)text, length);
}

static int take_key(void *context, const unsigned char *bytes, size_t length) {
    Parse *parse = context;
    JsonLine *json = parse->json;
    if (parse->depth > 1)
        return true;
    parse->column = names_find_bytes(&json->keys, (const char *)bytes, length);
    /* One key too many is learnt, to show that there are too many. */
    if (parse->column == NO_NAME && json->learning && names_count(&json->keys) <= MAX_COLUMNS) {
        char *key = string_slice((const char *)bytes, length);
        parse->column = names_add(&json->keys, key);
        free(key);
    }
    while ((int)json->spans.count <= parse->column)
        ARRAY_PUSH(json->spans, (FieldSpan){ABSENT, 0});
    return parse->column == NO_NAME || json->spans.items[parse->column].start == ABSENT ||
           refuse(parse, "the object has one key twice; keep one");
}

static int open_object(void *context) {
    Parse *parse = context;
    if (++parse->depth == 2)
        parse->nested_start = yajl_get_bytes_consumed(parse->parser) - 1;
    return parse->depth <= MAX_JSON_DEPTH ||
           refuse(parse, "the JSON is nested more than 64 deep, the limit; flatten it");
}

static int open_list(void *context) {
    return ((Parse *)context)->depth ? open_object(context) : take_null(context);
}

static int close_nested(void *context) {
    Parse *parse = context;
    return --parse->depth != 1 ||
           take_text(parse, parse->text + parse->nested_start,
                     yajl_get_bytes_consumed(parse->parser) - parse->nested_start);
}

static bool parse_object(JsonLine *json, const char *text, size_t length) {
    static const yajl_callbacks CALLBACKS = {.yajl_null = take_null,
                                             .yajl_boolean = take_boolean,
                                             .yajl_number = take_text,
                                             .yajl_string = take_string,
                                             .yajl_start_map = open_object,
                                             .yajl_map_key = take_key,
                                             .yajl_end_map = close_nested,
                                             .yajl_start_array = open_list,
                                             .yajl_end_array = close_nested};
    Parse parse = {.json = json, .text = text, .column = NO_NAME};
    json->fault[0] = '\0';
    text_clear(&json->bytes);
    text_add_bytes(&json->bytes, "", 1);
    for (json->spans.count = 0; (int)json->spans.count < names_count(&json->keys);)
        ARRAY_PUSH(json->spans, (FieldSpan){ABSENT, 0});
    parse.parser = yajl_alloc(&CALLBACKS, &YAJL_MEMORY, &parse);
    yajl_config(parse.parser, yajl_dont_validate_strings, 1); /* names are repaired later */
    bool ok = yajl_parse(parse.parser, (const unsigned char *)text, length) == yajl_status_ok &&
              yajl_complete_parse(parse.parser) == yajl_status_ok;
    yajl_free(parse.parser);
    if (!ok && !*json->fault)
        refuse(&parse, "the line is not valid JSON; write one whole object on each line");
    return ok;
}

/* Python's json module writes NaN and Infinity, which JSON lacks. False if there are none. */
static bool mend_python_numbers(const char *text, size_t length, Text *mended) {
    static const char *const WORDS[][2] = {
        {"NaN", "null"}, {"-Infinity", "\"-inf\""}, {"Infinity", "\"inf\""}};
    bool in_string = false, found = false;
    for (size_t at = 0, taken = 0; at < length; at += taken) {
        const char *replacement = NULL;
        taken = in_string && text[at] == '\\' ? MIN(2, length - at) : 1;
        in_string ^= text[at] == '"';
        for (size_t i = 0; !in_string && i < COUNT_OF(WORDS); i++)
            if (strlen(WORDS[i][0]) <= length - at &&
                memcmp(text + at, WORDS[i][0], strlen(WORDS[i][0])) == 0) {
                replacement = WORDS[i][1];
                taken = strlen(WORDS[i][0]);
            }
        text_add_bytes(mended, replacement ? replacement : text + at,
                       replacement ? strlen(replacement) : taken);
        found = found || replacement;
    }
    return found;
}

Record json_line_read(JsonLine *json, const char *text, size_t length, long line) {
    Text mended = {0};
    if (!parse_object(json, text, length) && mend_python_numbers(text, length, &mended))
        parse_object(json, mended.items, mended.count);
    ARRAY_FREE(mended);
    ARRAY_RESERVE(json->bytes, json->bytes.count + sizeof(uint64_t));
    return (Record){.bytes = json->bytes.items,
                    .spans = json->spans.items,
                    .count = (int)json->spans.count,
                    .line = line,
                    .fault = *json->fault ? json->fault : NULL};
}

void json_line_free(JsonLine *json) {
    names_free(&json->keys);
    ARRAY_FREE(json->bytes);
    ARRAY_FREE(json->spans);
}

bool json_begins_object(const char *text) {
    static const char BLANKS[] = " \t\r\n";
    text += strspn(text, BLANKS);
    if (*text++ != '{')
        return false;
    text += strspn(text, BLANKS);
    const char *close = *text == '"' ? strchr(text + 1, '"') : NULL;
    return close && close[1 + strspn(close + 1, BLANKS)] == ':';
}
