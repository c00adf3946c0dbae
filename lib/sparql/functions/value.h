/*
 * Values, which SPARQL's operators work on. A value is an RDF term together with its parsed number,
 * date or boolean. It borrows the term's strings.
 */
#ifndef SHEAF_SPARQL_FUNCTIONS_VALUE_H
#define SHEAF_SPARQL_FUNCTIONS_VALUE_H

#include "rdf/term.h"
#include "sparql/functions/moment.h"

/* The kinds of value, in the order in which ORDER BY sorts them. */
typedef enum {
    VALUE_ERROR, /* an error, or an unbound variable */
    VALUE_BLANK,
    VALUE_IRI,
    VALUE_NUMBER,
    VALUE_BOOLEAN,
    VALUE_DATE_TIME,
    VALUE_DATE,
    VALUE_STRING,
    VALUE_TAGGED,
    VALUE_OTHER, /* a literal of an unknown datatype, or invalid for its datatype */
} value_kind;

typedef struct {
    value_kind kind;
    sheaf_term term; /* an xsd:string has a NULL datatype here */
    union {
        sparql_number number;
        sparql_moment moment;
        bool truth;
    };
} sparql_value;

#define NO_VALUE ((sparql_value){.kind = VALUE_ERROR})

/* The truth values of SPARQL's three-valued logic. */
typedef enum {
    TRUTH_FALSE,
    TRUTH_TRUE,
    TRUTH_ERROR
} sparql_truth;

/* Parse a term according to its datatype. SHEAF_NO_TERM gives VALUE_ERROR. */
sparql_value sheaf_sparql_value_of_term(sheaf_term term);

/* Make an xsd:boolean value. TRUTH_ERROR gives NO_VALUE. */
sparql_value sheaf_sparql_value_of_truth(sparql_truth truth);

/* Make a numeric value, whose canonical text is allocated in `arena`. */
sparql_value sheaf_sparql_value_of_number(sparql_number number, sheaf_arena *arena);

/*
 * Make a string value that borrows `text`, which must be followed by a NUL, and `language`, which
 * may be NULL.
 */
sparql_value sheaf_sparql_value_of_text(sheaf_str text, const char *language);

/* Return the effective boolean value (SPARQL 1.1, 17.2.2). */
sparql_truth sheaf_sparql_value_truth(const sparql_value *value);

/* Tell whether two values are the same RDF term, as sameTerm() does. */
bool sheaf_sparql_value_is_same_term(const sparql_value *a, const sparql_value *b);

/* Compare two values as the "=" operator does. */
sparql_truth sheaf_sparql_value_equals(const sparql_value *a, const sparql_value *b);

/*
 * Compare two values, and set `*order` to -1, 0, 1 or UNORDERED. Returns false if "<" is not
 * defined for them.
 */
bool sheaf_sparql_value_compare(const sparql_value *a, const sparql_value *b, int *order);

/*
 * Append a sort key, whose bytes compare in the order of ORDER BY. No key is a prefix of another,
 * so the keys of several values can be concatenated.
 */
void sheaf_sparql_value_put_key(const sparql_value *value, sheaf_buf *key);

#endif
