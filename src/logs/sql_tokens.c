#include "safemap/logs/sql_tokens.h"

#include <ctype.h>
#include <stdio.h>

static bool continues_word(const char *at) {
    return isalnum((unsigned char)*at) || *at == '_' || (unsigned char)*at >= 0x80 ||
           (*at == '.' && (isalnum((unsigned char)at[1]) || at[1] == '_'));
}

/* Takes in the indices of obs[0][1]. */
static const char *word_end(const char *at) {
    while (continues_word(at))
        at++;
    for (size_t digits;
         *at == '[' && (digits = strspn(at + 1, "0123456789")) && at[1 + digits] == ']';)
        at += digits + 2;
    return at;
}

static const char *number_end(const char *at) {
    while (isalnum((unsigned char)*at) || *at == '.' ||
           ((*at == '-' || *at == '+') && (at[-1] | 0x20) == 'e'))
        at++;
    return at;
}

/* NULL if the quote is never closed. */
static const char *read_quoted(const char *at, Text *text) {
    char close = *at == '[' ? ']' : *at;
    for (at++; *at && (*at != close || (close != ']' && at[1] == close)); at++) {
        text_add_bytes(text, at, 1);
        at += *at == close;
    }
    return *at ? at + 1 : NULL;
}

static size_t sign_length(const char *at) {
    static const char *const LONG_SIGNS[] = {"->>", "->", "<=", ">=", "<>",
                                             "!=",  "==", "||", "<<", ">>"};
    for (size_t i = 0; i < COUNT_OF(LONG_SIGNS); i++)
        if (string_starts(at, LONG_SIGNS[i]))
            return strlen(LONG_SIGNS[i]);
    bool comment = string_starts(at, "--") || string_starts(at, "/*");
    return !comment && !string_starts(at, "&&") && strchr("()+-*/%<>=,&|~", *at);
}

static bool read_token(Tokens *tokens, const char **at, Error *fault) {
    const char *start = *at;
    if (strchr("'\"`[", *start)) {
        Text text = {0};
        *at = read_quoted(start, &text);
        ARRAY_PUSH(*tokens,
                   (Token){*start == '\'' ? TOKEN_TEXT : TOKEN_QUOTED_NAME, text_release(&text)});
        return *at || FAIL(fault, NOWHERE, "the quote in %.30s is never closed; close it", start);
    }
    TokenKind kind = TOKEN_SIGN;
    if (is_digit(*start) || (*start == '.' && is_digit(start[1]))) {
        kind = TOKEN_NUMBER;
        *at = number_end(start);
    } else if (*start != '.' && continues_word(start)) {
        kind = TOKEN_WORD;
        *at = word_end(start);
    } else {
        *at += sign_length(start);
    }
    ARRAY_PUSH(*tokens, (Token){kind, string_slice(start, (size_t)(*at - start))});
    return *at > start || FAIL(fault, NOWHERE,
                               "'%.20s' does not belong in one SQL expression; write AND, OR and "
                               "NOT as words, and put "
                               "a header that has such signs in double quotes",
                               start);
}

bool sql_tokens_read(Tokens *tokens, const char *sql, Error *fault) {
    int depth = 0;
    while (depth >= 0 && *(sql += strspn(sql, " \t\r\n"))) {
        if (!read_token(tokens, &sql, fault))
            return false;
        depth +=
            sql_token_is(&ARRAY_LAST(*tokens), " ( ") - sql_token_is(&ARRAY_LAST(*tokens), " ) ");
    }
    return !depth || FAIL(fault, NOWHERE, "its brackets do not pair; mend them");
}

const Token *sql_token_at(const Tokens *tokens, long at) {
    static const Token END = {TOKEN_END, ""};
    return at >= 0 && at < (long)tokens->count ? &tokens->items[at] : &END;
}

bool sql_token_is(const Token *token, const char *choices) {
    char padded[32];
    if ((token->kind != TOKEN_WORD && token->kind != TOKEN_SIGN) ||
        snprintf(padded, sizeof padded, " %s ", token->text) >= (int)sizeof padded)
        return false;
    return string_contains_folded(choices, padded);
}

void sql_tokens_free(Tokens *tokens) {
    ARRAY_EACH (token, *tokens)
        free(token->text);
    ARRAY_FREE(*tokens);
}
