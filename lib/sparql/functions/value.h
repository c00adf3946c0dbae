/* A term with its meaning, as operators see it. */
#ifndef SHEAF_SPARQL_FUNCTIONS_VALUE_H
#define SHEAF_SPARQL_FUNCTIONS_VALUE_H

#include "rdf/term.h"
#include "sparql/functions/moment.h"

/* In the order of ORDER BY. */
typedef enum {
    VALUE_ERROR, /* or no value */
    VALUE_BLANK,
    VALUE_IRI,
    VALUE_NUMBER,
    VALUE_BOOLEAN,
    VALUE_DATE_TIME,
    VALUE_DATE,
    VALUE_STRING,
    VALUE_TAGGED,
    VALUE_OTHER, /* of an unknown datatype, or not of its datatype's form */
} value_kind;

typedef struct {
    value_kind kind;
    sheaf_term term; /* without xsd:string */
    union {
        sparql_number number;
        sparql_moment moment;
        bool truth;
    };
} sparql_value;

#define NO_VALUE ((sparql_value){.kind = VALUE_ERROR})

/* The three answers of SPARQL's logic. */
typedef enum {
    TRUTH_FALSE,
    TRUTH_TRUE,
    TRUTH_ERROR
} sparql_truth;

sparql_value sheaf_sparql_value_of_term(sheaf_term term);
sparql_value sheaf_sparql_value_of_truth(sparql_truth truth);
sparql_value sheaf_sparql_value_of_number(sparql_number number, sheaf_arena *arena);

/* The text must be followed by a NUL. `language` may be NULL. */
sparql_value sheaf_sparql_value_of_text(sheaf_str text, const char *language);

/* 17.2.2 */
sparql_truth sheaf_sparql_value_truth(const sparql_value *value);

bool sheaf_sparql_value_is_same_term(const sparql_value *a, const sparql_value *b);
sparql_truth sheaf_sparql_value_equals(const sparql_value *a, const sparql_value *b);

/* Sets -1, 0, 1 or UNORDERED. False for values that "<" does not apply to. */
bool sheaf_sparql_value_compare(const sparql_value *a, const sparql_value *b, int *order);

/* Appends bytes that sort as ORDER BY does, and of which none is the start of another. */
void sheaf_sparql_value_put_key(const sparql_value *value, sheaf_buf *key);

#endif
