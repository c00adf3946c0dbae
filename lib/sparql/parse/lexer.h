/* The lexer, which splits a query into lexemes: the terminals of SPARQL 1.1, section 19.8. */
#ifndef SHEAF_SPARQL_PARSE_LEXER_H
#define SHEAF_SPARQL_PARSE_LEXER_H

#include "base/arena.h"

typedef enum {
    LEXEME_END,
    LEXEME_FAULT, /* a lexical error; the lexeme's text is the message */
    LEXEME_PUNCTUATION,
    LEXEME_WORD,
    LEXEME_IRI,
    LEXEME_PREFIXED, /* a prefixed name, including its colon */
    LEXEME_BLANK,
    LEXEME_VARIABLE,
    LEXEME_LANGUAGE,
    LEXEME_STRING,
    LEXEME_INTEGER, /* an integer, decimal or double may include a sign */
    LEXEME_DECIMAL,
    LEXEME_DOUBLE,
} lexeme_kind;

typedef struct {
    lexeme_kind kind;
    sheaf_str text; /* without delimiters and escapes, and followed by a NUL */
    sheaf_str raw;  /* as written, pointing into the query's text */
} sparql_lexeme;

/* Set `rest` to the query, which must be UTF-8, and zero the other field. */
typedef struct {
    sheaf_str rest;
    /* The end of the latest run of name characters that had no colon; see scan_prefixed(). */
    const char *no_prefix_until;
} sparql_lexer;

/* Read the next lexeme, skipping spaces and comments. Its `text` is allocated in `arena`. */
sparql_lexeme sheaf_sparql_next_lexeme(sparql_lexer *lexer, sheaf_arena *arena);

#endif
