/* The terminals of SPARQL 1.1, 19.8. */
#ifndef SHEAF_SPARQL_LEXER_H
#define SHEAF_SPARQL_LEXER_H

#include "base/arena.h"

typedef enum {
    TOKEN_END,
    TOKEN_FAULT, /* the text says what is wrong */
    TOKEN_MARK,
    TOKEN_WORD,
    TOKEN_IRI,
    TOKEN_PREFIXED, /* with its colon */
    TOKEN_BLANK,
    TOKEN_VARIABLE,
    TOKEN_LANGUAGE,
    TOKEN_STRING,
    TOKEN_INTEGER, /* these three may have a sign */
    TOKEN_DECIMAL,
    TOKEN_DOUBLE,
} token_kind;

typedef struct {
    token_kind kind;
    sheaf_str text; /* without delimiters and escapes, and followed by a NUL */
    sheaf_str raw;
} sparql_token;

/* Set `rest`, which is UTF-8, and zero the other. */
typedef struct {
    sheaf_str rest;
    const char *no_prefix_until; /* the end of the latest run of name characters without a colon */
} sparql_lexer;

/* The token's text goes in the arena. */
sparql_token sparql_next_token(sparql_lexer *lexer, sheaf_arena *arena);

#endif
