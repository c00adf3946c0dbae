/* SPARQL's operators and functions (17), and the evaluation of expressions. */
#ifndef SHEAF_SPARQL_FUNCTIONS_FUNCTIONS_H
#define SHEAF_SPARQL_FUNCTIONS_FUNCTIONS_H

#include "sparql/functions/value.h"
#include "sparql/run/session.h"

#include <limits.h>

typedef struct {
    sparql_session *session;
    sheaf_arena *arena; /* for the result */
    sparql_expression *expression;
    int variant;
    int count;
    const sparql_value *at; /* the arguments, of which none is an error; NULL for a lazy function */
} sparql_call;

struct sparql_function {
    const char *name; /* a keyword, an operator or an IRI; NULL ends a table */
    int fewest, most; /* arguments */
    sparql_value (*apply)(const sparql_call *call);
    int variant; /* tells apart those that share `apply` */
};

/* Those of the first table are lazy: they evaluate their arguments themselves. */
extern const sparql_function sheaf_sparql_term_functions[], sheaf_sparql_number_functions[],
    sheaf_sparql_string_functions[], sheaf_sparql_regex_functions[], sheaf_sparql_casts[];

/* A keyword may be in any case. NULL when there is none. */
const sparql_function *sheaf_sparql_function_named(const char *name);

/*
 * With the variables as `session->solution` has them. The value may lie in the session's scratch.
 */
sparql_value sheaf_sparql_evaluate(sparql_session *session, sparql_expression *expression);

static inline bool value_is_text(const sparql_value *value)
{
    return value->kind == VALUE_STRING || value->kind == VALUE_TAGGED;
}

/* A string of what is in the buffer, which is freed. `language` may be NULL. */
sparql_value sheaf_sparql_take_text(const sparql_call *call, sheaf_buf *text, const char *language);

void sheaf_sparql_free_regexes(sparql_session *session);

#endif
