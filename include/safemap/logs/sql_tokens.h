/* The words, texts, numbers and signs of an SQL expression. */
#ifndef SAFEMAP_LOGS_SQL_TOKENS_H
#define SAFEMAP_LOGS_SQL_TOKENS_H

#include "safemap/base/error.h"

typedef enum {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_QUOTED_NAME,
    TOKEN_TEXT,
    TOKEN_NUMBER,
    TOKEN_SIGN
} TokenKind;

typedef struct {
    TokenKind kind;
    char *text; /* without quotes */
} Token;

typedef ARRAY(Token) Tokens;

/* Refuses comments, parameters, semicolons, and quotes or brackets that do not pair. */
bool sql_tokens_read(Tokens *tokens, const char *sql, Error *fault);
/* TOKEN_END outside the expression. */
const Token *sql_token_at(const Tokens *tokens, long at);
/* Whether it is one of the words or signs, which are in capitals with a space around each. */
bool sql_token_is(const Token *token, const char *choices);
void sql_tokens_free(Tokens *tokens);

#endif
