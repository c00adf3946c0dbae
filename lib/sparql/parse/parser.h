/*
 * Declarations shared by the files of the recursive-descent parser. Only the first error is kept.
 * After it the parser sees the end of the input, so every rule finishes without checking for
 * errors, and returns a value that is never used.
 *
 * Everything that the parser returns is allocated in the query's arena, and freed with the query.
 */
#ifndef SHEAF_SPARQL_PARSE_PARSER_H
#define SHEAF_SPARQL_PARSE_PARSER_H

#include "sparql/algebra.h"
#include "sparql/parse/lexer.h"

typedef struct {
    sheaf_sparql *query;
    const sheaf_input *input;
    const sheaf_reporter *reporter;
    sparql_lexer lexer;
    sparql_lexeme lexeme; /* the current lexeme, not yet consumed */
    sheaf_status status;
    sheaf_error *error;
    int depth;
    /* The greatest nesting depth among the operands of the current chain of operators. */
    int deepest;
    size_t patterns, iri_bytes; /* running totals, checked against limits */
    sheaf_table prefixes;
    sparql_names namespaces; /* the IRI of each entry in `prefixes` */
    sheaf_table names;       /* variable names, and blank node labels with their "_:" */
    SHEAF_VEC(struct parsed_name {
        int variable;
        int block; /* the block of triples where it first appeared; a blank node must stay in it */
    })
    named;              /* one for each entry in `names` */
    sheaf_table labels; /* the blank node labels of a CONSTRUCT template */
    int block, blocks;  /* the current block of triples, and a counter for numbering new blocks */
    /* In a CONSTRUCT template, blank nodes do not become variables, and paths are not allowed. */
    bool in_template;
    /* The SELECT that collects aggregates, or NULL where they are not allowed. */
    sparql_select *aggregating;
    bool path_has_no_term; /* both ends of the current path are variables */
} parser;

/* A linked list of patterns under construction. Start it zeroed. */
typedef struct {
    sparql_pattern *first, *last;
} pattern_list;

/* parser.c */

/* Consume the current lexeme, and read the next. */
void sheaf_parser_advance(parser *p);

/* Record a syntax error with the line and column of `at`, unless there is an error already. */
void sheaf_parser_fail(parser *p, sparql_lexeme at, const char *format, ...) SHEAF_PRINTF(3);

/* Record the error "expected ..., but found ..." at the current lexeme. */
void sheaf_parser_fail_expected(parser *p, const char *expected);

/* Tell whether the current lexeme is this punctuation, or this keyword in any case. */
bool sheaf_parser_sees(const parser *p, const char *text);

/* Consume the current lexeme if sheaf_parser_sees() accepts it, and tell whether it did. */
bool sheaf_parser_takes(parser *p, const char *text);

/* Consume this punctuation or keyword, or else record an error. */
void sheaf_parser_expect(parser *p, const char *text);

/*
 * Count one more level of nesting, and fail past SHEAF_MAX_NESTING. Every recursive rule calls this
 * at its start, and sheaf_parser_leave() at its end.
 */
void sheaf_parser_enter(parser *p);

void sheaf_parser_leave(parser *p);

/*
 * Count the level of nesting that a left-associative operator adds. In "a + b + c" the expression
 * tree gets deeper with every operator, although the parser does not recurse.
 */
void sheaf_parser_deepen(parser *p);

void *sheaf_parser_alloc(parser *p, size_t size) __attribute__((returns_nonnull));

/* Append a copy of a pattern to `list`, and return the copy. */
sparql_pattern *sheaf_parser_add(parser *p, pattern_list *list, sparql_pattern pattern)
    __attribute__((returns_nonnull));

/*
 * Return the number of the variable with this name, adding it if it is new. The name is not copied.
 * A NULL name makes a new hidden variable, which the query cannot refer to.
 */
int sheaf_parser_variable(parser *p, const char *name);

/* Parse a variable, and return its number. */
int sheaf_parse_variable(parser *p);

/* Tell whether the current lexeme is an IRI or a prefixed name. */
bool sheaf_parser_sees_iri(const parser *p);

/* Parse an IRI or a prefixed name, and return it resolved and mended. */
sheaf_term sheaf_parse_iri(parser *p);

/* Parse an IRI or a literal. Returns false, and consumes nothing, if neither comes next. */
bool sheaf_parse_constant(parser *p, sheaf_term *term);

sparql_node sheaf_parse_variable_or_iri(parser *p);

/* query.c */

/* Parse a nested SELECT, whose keyword has already been consumed. */
void sheaf_parse_subquery(parser *p, sparql_select *select);

/* pattern.c */

/* Parse a group pattern, including its braces. */
sparql_pattern *sheaf_parse_group(parser *p);

/* Parse a VALUES block, whose keyword has already been consumed. */
sparql_pattern sheaf_parse_values(parser *p);

/* triples.c */

/* Parse one subject with all its predicates and objects, and append the patterns to `list`. */
void sheaf_parse_triples(parser *p, pattern_list *list);

/* path.c */
typedef struct sparql_path sparql_path;
const sparql_path *sheaf_parse_path(parser *p);

/* Append to `list` the patterns that stand for a path from `subject` to `object`. */
void sheaf_parser_add_path(parser *p, pattern_list *list, sparql_node subject,
                           const sparql_path *path, sparql_node object);

/* expression.c */
sparql_expression *sheaf_parse_expression(parser *p);

/*
 * Tell whether a constraint starts here. A constraint is what may follow FILTER: an expression in
 * brackets, or a function call.
 */
bool sheaf_parser_sees_constraint(const parser *p);

sparql_expression *sheaf_parse_constraint(parser *p);

/* Make an expression that is just a variable or a constant. */
sparql_expression *sheaf_parser_node(parser *p, sparql_node node) __attribute__((returns_nonnull));

/* Make a call of a built-in function or operator. The arguments are linked through `next`. */
sparql_expression *sheaf_parser_call(parser *p, const char *name, sparql_expression *arguments)
    __attribute__((returns_nonnull));

#endif
