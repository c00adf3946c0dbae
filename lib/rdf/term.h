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
    sheaf_str text;       /* followed by a NUL; only a literal may also contain NULs */
    const char *datatype; /* at most one of `datatype` and `language` is set */
    const char *language;
} sheaf_term;

typedef struct {
    sheaf_term subject, predicate, object;
    sheaf_term graph; /* SHEAF_NO_TERM in the default graph */
} sheaf_statement;

/* A receiver of statements. A statement is valid only until `take` returns. */
typedef struct {
    void (*take)(void *context, const sheaf_statement *statement);
    void *context;
} sheaf_statement_sink;

sheaf_term sheaf_iri(const char *iri);

/*
 * Make a blank node. `label` must start with a letter and have only letters, digits and "_", so
 * that every syntax can write it.
 */
sheaf_term sheaf_blank(const char *label);

/* Make a plain literal. `language` may be NULL or "". */
sheaf_term sheaf_literal(const char *text, const char *language);

sheaf_term sheaf_typed(const char *text, const char *datatype);

bool sheaf_term_is(sheaf_term term, const char *iri);
bool sheaf_term_equal(sheaf_term a, sheaf_term b);

/* Check that a tag is an xs:language, the form that both N-Triples and the OAI schemas accept. */
bool sheaf_language_is_valid(sheaf_str tag);

/* Check whether `datatype`, which may be NULL, is rdf:XMLLiteral or rdf:HTML. */
bool sheaf_datatype_is_markup(const char *datatype);

/* Send `sink` a statement in the default graph. */
void sheaf_emit(sheaf_statement_sink sink, sheaf_term subject, const char *predicate,
                sheaf_term object);

#endif
