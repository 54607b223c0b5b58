#include "safemap/logs/condition_text.h"

#include "safemap/base/key_index.h"
#include "safemap/base/max_sizes.h"
#include "safemap/logs/condition_limits.h"
#include "safemap/table/moment.h"

#define ORDERING " < <= > >= BETWEEN "
#define EQUALITY " = == != <> IS "
#define ARITHMETIC " + - * / % & | << >> ~ "
#define TEXT_OPERATORS " LIKE GLOB || -> ->> COLLATE ESCAPE "
#define CONNECTIVES " AND OR NOT WHEN THEN "
#define KEYWORDS                                                                                   \
    " AND OR NOT IN IS NULL LIKE GLOB BETWEEN CASE WHEN THEN ELSE CAST AS ESCAPE COLLATE ISNULL "  \
    "NOTNULL DISTINCT TRUE FALSE "
#define TEXT_FUNCTIONS                                                                             \
    " LOWER UPPER LENGTH SUBSTR SUBSTRING INSTR TRIM LTRIM RTRIM REPLACE JSON_EXTRACT "            \
    "JSON_ARRAY_LENGTH "

typedef struct {
    ConditionText *result;
    Tokens tokens;
    Columns *columns;
    const Layout *layout;
    const char *file;
    KeyIndex parameters;
    int open_cases;
    Error *fault;
} Rewriter;

static const Token *token_at(const Rewriter *rewriter, long at) {
    return sql_token_at(&rewriter->tokens, at);
}

static bool is_at(const Rewriter *rewriter, long at, const char *choices) {
    return sql_token_is(token_at(rewriter, at), choices);
}

/* A quoted truth is the number that the logs' own are, and so is a quoted number that is ordered.
 */
static bool quotes_a_number(const Token *token, bool ordered) {
    static const MissingCodes NONE = {.chosen = true};
    Value value = field_value(token->text, ',', &NONE);
    bool truth = value.kind == VALUE_WHOLE && !strpbrk(token->text, "0123456789");
    return token->kind == TOKEN_TEXT && (truth || (ordered && value_is_number(value)));
}

/* The use that a comparison with the operand at `at` makes of a column. */
static ColumnUse use_beside(Rewriter *rewriter, long at, bool ordered) {
    if (at < 0 || at >= (long)rewriter->tokens.count)
        return USE_UNKNOWN;
    Token *operand = &rewriter->tokens.items[at];
    if (quotes_a_number(operand, ordered)) {
        Value value = field_value(operand->text, ',', &(MissingCodes){.chosen = true});
        operand->kind = TOKEN_NUMBER;
        string_replace(&operand->text, string_copy(number_exact(value.real).text));
    }
    if (operand->kind == TOKEN_TEXT)
        return ordered ? USE_ORDERED_TEXT : USE_TEXT;
    if (operand->kind == TOKEN_NUMBER || sql_token_is(operand, " TRUE FALSE - + "))
        return USE_NUMBER;
    return sql_token_is(operand, " NULL ") ? USE_ANY : USE_UNKNOWN;
}

/* A list that holds a number makes the column's numbers numbers, so its quoted ones must follow. */
static ColumnUse use_in_list(Rewriter *rewriter, long first) {
    bool texts = false, numbers = false;
    long end = first;
    for (; token_at(rewriter, end)->kind != TOKEN_END && !is_at(rewriter, end, " ) "); end++)
        numbers = use_beside(rewriter, end, false) == USE_NUMBER || numbers;
    for (long at = first; at < end; at++) {
        ColumnUse use = use_beside(rewriter, at, numbers);
        texts = texts || use == USE_TEXT || use == USE_ORDERED_TEXT;
    }
    if (texts)
        return numbers ? USE_ANY : USE_TEXT;
    return numbers ? USE_NUMBER : USE_UNKNOWN;
}

/* Judged by the tokens next to the column. */
static ColumnUse use_of(Rewriter *rewriter, long at) {
    long after = at + 1 + is_at(rewriter, at + 1, " NOT "), before = at - 1;
    bool first_argument = is_at(rewriter, before, " ( ");
    if (is_at(rewriter, after, TEXT_OPERATORS) || is_at(rewriter, before, TEXT_OPERATORS) ||
        (first_argument && is_at(rewriter, before - 1, TEXT_FUNCTIONS)))
        return USE_TEXT;
    if (is_at(rewriter, after, " NULL ISNULL NOTNULL ") ||
        (first_argument && is_at(rewriter, before - 1, " TYPEOF ")))
        return USE_ANY;
    if (is_at(rewriter, after, ARITHMETIC) || is_at(rewriter, before, ARITHMETIC))
        return USE_NUMBER;
    if (is_at(rewriter, after, " IN "))
        return use_in_list(rewriter, after + 2);
    if (is_at(rewriter, after, " BETWEEN "))
        use_beside(rewriter, after + 3, true);
    if (is_at(rewriter, after, ORDERING EQUALITY))
        return use_beside(rewriter, after + 1 + is_at(rewriter, after + 1, " NOT "),
                          is_at(rewriter, after, ORDERING));
    if (is_at(rewriter, before, ORDERING EQUALITY))
        return use_beside(rewriter, before - 1, is_at(rewriter, before, ORDERING));
    while (is_at(rewriter, before, " ( ") && !(token_at(rewriter, before - 1)->kind == TOKEN_WORD &&
                                               !is_at(rewriter, before - 1, CONNECTIVES)))
        before--;
    bool alone_left = before < 0 || is_at(rewriter, before, " AND OR NOT WHEN ");
    bool alone_right =
        token_at(rewriter, after)->kind == TOKEN_END || is_at(rewriter, after, CONNECTIVES ") ");
    return alone_left && alone_right ? USE_NUMBER : USE_UNKNOWN;
}

static bool is_keyword(Rewriter *rewriter, long at) {
    if (token_at(rewriter, at)->kind != TOKEN_WORD)
        return false;
    if (is_at(rewriter, at, " END ") && rewriter->open_cases) {
        rewriter->open_cases--;
        return true;
    }
    rewriter->open_cases += is_at(rewriter, at, " CASE ");
    return is_at(rewriter, at, KEYWORDS) || is_at(rewriter, at - 1, " AS COLLATE DISTINCT ") ||
           (is_at(rewriter, at + 1, " ( ") && !is_at(rewriter, at, " SELECT VALUES EXISTS WITH "));
}

/* Makes the token that parameter. */
static bool bind_column(Rewriter *rewriter, long at) {
    Token *token = &rewriter->tokens.items[at];
    int column = columns_find(rewriter->columns, rewriter->layout, token->text);
    if (column == NO_COLUMN && sql_token_is(token, " SELECT VALUES EXISTS WITH "))
        return FAIL(rewriter->fault, NOWHERE,
                    "a subquery is not allowed; write one expression over the row's columns");
    if (column == NO_COLUMN && sql_token_is(token, " CURRENT_TIME CURRENT_DATE CURRENT_TIMESTAMP "))
        return FAIL(rewriter->fault, NOWHERE,
                    "the clock is not allowed, as the result would change; write the date out");
    if (column == NO_COLUMN) {
        char *absence = columns_explain_absence(rewriter->columns, token->text, rewriter->file);
        error_set(rewriter->fault, NOWHERE, "%s%s", absence,
                  is_at(rewriter, at - 1, EQUALITY ", ") ? ". A text goes in single quotes" : "");
        free(absence);
        return false;
    }
    Parameter parameter = {column, .use = use_of(rewriter, at)};
    size_t number = key_index_add(&rewriter->parameters, (Key){{column, (int)parameter.use}});
    if (number == rewriter->result->parameters.count)
        ARRAY_PUSH(rewriter->result->parameters, parameter);
    token->kind = TOKEN_QUOTED_NAME;
    string_replace(&token->text, string_format("?%zu", number + 1));
    return true;
}

/* Valid SQL that never means what it seems to. */
static bool check_traps(const Rewriter *rewriter, long at) {
    if (is_at(rewriter, at, " = == != <> ") &&
        (is_at(rewriter, at + 1, " NULL ") || is_at(rewriter, at - 1, " NULL ")))
        return FAIL(rewriter->fault, NOWHERE,
                    "nothing equals NULL, or differs from it; write IS NULL or IS NOT NULL");
    if (is_at(rewriter, at, " < <= > >= ") && is_at(rewriter, at + 2, " < <= > >= "))
        return FAIL(rewriter->fault, NOWHERE,
                    "SQL does not chain comparisons; write a < x AND x < b");
    if (is_at(rewriter, at, " || ") && token_at(rewriter, at - 1)->kind == TOKEN_NUMBER)
        return FAIL(rewriter->fault, NOWHERE, "|| joins texts in SQL; write OR");
    if (token_at(rewriter, at)->kind == TOKEN_TEXT &&
        headers_match(token_at(rewriter, at)->text, "localtime"))
        return FAIL(rewriter->fault, NOWHERE,
                    "the local time zone is not allowed, as the result would change; write an "
                    "offset such as '+2 hours'");
    return true;
}

static void write_token(ConditionText *result, const Token *token) {
    text_add(&result->sql, " ");
    if (token->kind != TOKEN_TEXT) {
        text_add(&result->sql, token->text);
        return;
    }
    Moment moment;
    names_add(&result->literals, token->text);
    result->names_a_date = result->names_a_date ||
                           (moment_parse(token->text, ',', &moment) && moment.kind == MOMENT_DATE);
    text_add(&result->sql, "'");
    for (const char *at = token->text; *at; at++)
        text_addf(&result->sql, *at == '\'' ? "'%c" : "%c", *at);
    text_add(&result->sql, "'");
}

bool condition_text_parse(ConditionText *result, const char *condition, Columns *columns,
                          const Layout *layout, const char *file, Error *fault) {
    Rewriter rewriter = {result, .columns = columns, .layout = layout, .file = file,
                         .fault = fault};
    *result = (ConditionText){0};
    bool ok = (strlen(condition) <= MAX_CONDITION_BYTES ||
               FAIL(fault, NOWHERE, "it is longer than the limit of %d bytes; shorten it",
                    MAX_CONDITION_BYTES)) &&
              sql_tokens_read(&rewriter.tokens, condition, fault);
    for (long at = 0; ok && at < (long)rewriter.tokens.count; at++) {
        TokenKind kind = token_at(&rewriter, at)->kind;
        ok = check_traps(&rewriter, at);
        if (ok && (kind == TOKEN_QUOTED_NAME || (kind == TOKEN_WORD && !is_keyword(&rewriter, at))))
            ok = bind_column(&rewriter, at);
    }
    if (ok)
        condition_find_limits(result, &rewriter.tokens);
    ARRAY_EACH (token, rewriter.tokens)
        write_token(result, token);
    sql_tokens_free(&rewriter.tokens);
    key_index_free(&rewriter.parameters);
    return ok;
}

void condition_text_free(ConditionText *result) {
    ARRAY_FREE(result->sql);
    ARRAY_EACH (parameter, result->parameters)
        ARRAY_FREE(parameter->limits);
    ARRAY_FREE(result->parameters);
    names_free(&result->literals);
}
