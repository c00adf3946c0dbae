/* RDF terms and statements. They borrow their strings. */
#ifndef SHEAF_RDF_TERM_H
#define SHEAF_RDF_TERM_H

#include "base/str.h"

typedef enum {
    SHEAF_NO_TERM,
    SHEAF_IRI,
    SHEAF_BLANK,
    SHEAF_LITERAL
} sheaf_term_kind;

typedef struct {
    sheaf_term_kind kind;
    sheaf_str text;       /* followed by a NUL; only a literal may also hold one */
    const char *datatype; /* at most one of these two is set */
    const char *language;
} sheaf_term;

typedef struct {
    sheaf_term subject, predicate, object;
    sheaf_term graph; /* SHEAF_NO_TERM in the default graph */
} sheaf_statement;

/* Where statements go. A statement lives until `take` returns. */
typedef struct {
    void (*take)(void *context, const sheaf_statement *statement);
    void *context;
} sheaf_statement_sink;

sheaf_term sheaf_iri(const char *iri);

/* A label has only letters, digits and "_", and starts with a letter, so any syntax can hold it. */
sheaf_term sheaf_blank(const char *label);

/* `language` may be NULL or "". */
sheaf_term sheaf_literal(const char *text, const char *language);
sheaf_term sheaf_typed(const char *text, const char *datatype);

bool sheaf_term_is(sheaf_term term, const char *iri);
bool sheaf_term_equal(sheaf_term a, sheaf_term b);

/* Whether it has the form of xs:language, which N-Triples and the OAI schemas both accept. */
bool sheaf_language_is_valid(sheaf_str tag);

/* rdf:XMLLiteral or rdf:HTML. `datatype` may be NULL. */
bool sheaf_datatype_is_markup(const char *datatype);

void sheaf_state(sheaf_statement_sink sink, sheaf_term subject, const char *predicate,
                 sheaf_term object);

#endif
