#include "safemap/logs/condition_limits.h"

#include "safemap/base/number.h"

static bool is_at(const Tokens *tokens, long at, const char *choices) {
    return sql_token_is(sql_token_at(tokens, at), choices);
}

/* Adds the number at `*at`, with its sign, and moves past it. False if there is none. */
static bool take_number(const Tokens *tokens, long *at, Doubles *numbers) {
    double sign = is_at(tokens, *at, " - ") ? -1 : 1, number = 0;
    *at += is_at(tokens, *at, " - + ");
    const Token *token = sql_token_at(tokens, (*at)++);
    if (token->kind != TOKEN_NUMBER || !number_parse_share(token->text, &number))
        return false;
    ARRAY_PUSH(*numbers, sign * number);
    return true;
}

/* Whether the token at `at` begins `x < 1` or `x BETWEEN 1 AND 2`, beside nothing that binds more
   tightly. Adds the numbers. */
static bool take_comparison(const Tokens *tokens, long at, Doubles *numbers) {
    if (at > 0 && (!is_at(tokens, at - 1, " ( AND OR NOT ") ||
                   (is_at(tokens, at - 1, " NOT ") && is_at(tokens, at - 2, " IS "))))
        return false;
    long next = at + 2;
    bool compares = is_at(tokens, at + 1, " < <= > >= = == != <> ");
    if (!compares) {
        next += is_at(tokens, at + 1, " NOT ");
        compares = is_at(tokens, next - 1, " BETWEEN ") && take_number(tokens, &next, numbers) &&
                   is_at(tokens, next++, " AND ");
    }
    return compares && take_number(tokens, &next, numbers) &&
           (next == (long)tokens->count || is_at(tokens, next, " ) AND OR "));
}

static bool is_parameter(const Tokens *tokens, long at) {
    return sql_token_at(tokens, at)->kind == TOKEN_QUOTED_NAME;
}

/* An AND may belong to a BETWEEN, and then binds otherwise. And how long a text may grow depends on
   the length of every field. */
static bool is_simple(const Tokens *tokens) {
    Doubles numbers = {0};
    bool simple = true;
    for (long at = 0; simple && at < (long)tokens->count; at++) {
        long subject = at - 1 - is_at(tokens, at - 1, " NOT ");
        if (is_at(tokens, at, " BETWEEN "))
            simple = is_parameter(tokens, subject) && take_comparison(tokens, subject, &numbers);
        else if (sql_token_at(tokens, at)->kind == TOKEN_WORD && is_at(tokens, at + 1, " ( "))
            simple = is_at(tokens, at, " AND OR NOT IN ");
        else
            simple = !is_at(tokens, at, " || -> ->> ");
    }
    ARRAY_FREE(numbers);
    return simple;
}

void condition_find_limits(ConditionText *text, const Tokens *tokens) {
    if (!is_simple(tokens))
        return;
    bool *used_otherwise = NEW(bool, text->parameters.count);
    for (long at = 0; at < (long)tokens->count; at++)
        if (is_parameter(tokens, at)) {
            long number = strtol(tokens->items[at].text + 1, NULL, 10) - 1;
            if (!take_comparison(tokens, at, &text->parameters.items[number].limits))
                used_otherwise[number] = true;
        }
    ARRAY_EACH (parameter, text->parameters)
        if (used_otherwise[parameter - text->parameters.items] || parameter->use != USE_NUMBER ||
            parameter->limits.count > MOST_LIMITS)
            ARRAY_FREE(parameter->limits);
    free(used_otherwise);
}
