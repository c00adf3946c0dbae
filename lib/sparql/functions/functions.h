/* SPARQL's operators and functions (SPARQL 1.1, section 17), and the evaluation of expressions. */
#ifndef SHEAF_SPARQL_FUNCTIONS_FUNCTIONS_H
#define SHEAF_SPARQL_FUNCTIONS_FUNCTIONS_H

#include "sparql/functions/value.h"
#include "sparql/run/session.h"

#include <limits.h>

/*
 * One call of a function. Lazy functions, such as IF and "&&" in evaluate.c, evaluate their own
 * arguments from `expression`. All others get them in `count` and `at`.
 */
typedef struct {
    sparql_session *session;
    sheaf_arena *arena; /* for the result */
    sparql_expression *expression;
    int variant;
    int count;
    const sparql_value *at; /* the arguments, none of them an error; NULL for a lazy function */
} sparql_call;

struct sparql_function {
    const char *name; /* a keyword, an operator or an IRI; NULL ends a table */
    int fewest, most; /* the number of arguments allowed */
    sparql_value (*apply)(const sparql_call *call);
    int variant; /* distinguishes functions that share one `apply` */
};

/* Tables of functions, defined in the files of this folder. None of these functions is lazy. */
extern const sparql_function sheaf_sparql_term_functions[], sheaf_sparql_number_functions[],
    sheaf_sparql_string_functions[], sheaf_sparql_regex_functions[], sheaf_sparql_casts[];

/*
 * Find a function by its keyword, in any case, or by its operator or IRI. Returns NULL if there is
 * none.
 */
const sparql_function *sheaf_sparql_function_named(const char *name);

/*
 * Evaluate an expression with the variable values in `session->solution`. The result may point into
 * `session->scratch`, so it is valid only until that arena is cleared.
 */
sparql_value sheaf_sparql_evaluate(sparql_session *session, sparql_expression *expression);

static inline bool value_is_text(const sparql_value *value)
{
    return value->kind == VALUE_STRING || value->kind == VALUE_TAGGED;
}

/*
 * Make a string value in the call's arena from `text`, and free that buffer. `language` is
 * borrowed, and may be NULL.
 */
sparql_value sheaf_sparql_take_text(const sparql_call *call, sheaf_buf *text, const char *language);

/* Free the session's compiled regular expressions. Call this before ending the session. */
void sheaf_sparql_free_regexes(sparql_session *session);

#endif
