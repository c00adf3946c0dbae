/* The terminals of SPARQL 1.1, 19.8. */
#ifndef SHEAF_SPARQL_PARSE_LEXER_H
#define SHEAF_SPARQL_PARSE_LEXER_H

#include "base/arena.h"

typedef enum {
    LEXEME_END,
    LEXEME_FAULT, /* the text says what is wrong */
    LEXEME_PUNCTUATION,
    LEXEME_WORD,
    LEXEME_IRI,
    LEXEME_PREFIXED, /* with its colon */
    LEXEME_BLANK,
    LEXEME_VARIABLE,
    LEXEME_LANGUAGE,
    LEXEME_STRING,
    LEXEME_INTEGER, /* these three may have a sign */
    LEXEME_DECIMAL,
    LEXEME_DOUBLE,
} lexeme_kind;

typedef struct {
    lexeme_kind kind;
    sheaf_str text; /* without delimiters and escapes, and followed by a NUL */
    sheaf_str raw;
} sparql_lexeme;

/* Set `rest`, which is UTF-8, and zero the other. */
typedef struct {
    sheaf_str rest;
    const char *no_prefix_until; /* the end of the latest run of name characters without a colon */
} sparql_lexer;

/* The token's text goes in the arena. */
sparql_lexeme sheaf_sparql_next_lexeme(sparql_lexer *lexer, sheaf_arena *arena);

#endif
