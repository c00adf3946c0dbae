/*
 * What the files of the parser share. The first fault sticks: from then on there are no more
 * tokens, so every rule comes to its end, with some value that nobody will use.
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
    sparql_lexeme lexeme;
    sheaf_status status;
    sheaf_error *error;
    int depth;
    int deepest; /* of the operands in the row of operators at hand */
    size_t patterns, iri_bytes;
    sheaf_table prefixes;
    sparql_names namespaces; /* by number in `prefixes` */
    sheaf_table names;       /* of variables, and with "_:" of blank nodes */
    SHEAF_VEC(struct parsed_name {
        int variable;
        int block; /* of triples, which a blank node may not leave */
    })
    named;              /* by number in `names` */
    sheaf_table labels; /* of the blank nodes in a template */
    int block, blocks;
    bool in_template;           /* blank nodes stay such, and there are no paths */
    sparql_select *aggregating; /* where aggregates may stand; else NULL */
    bool path_has_no_term;      /* at either end */
} parser;

/* A list that is being made. */
typedef struct {
    sparql_pattern *first, *last;
} pattern_list;

/* parser.c */

void sheaf_parser_advance(parser *p);

/* Each fails at the token at hand, or at an earlier one. */
void sheaf_parser_fail(parser *p, sparql_lexeme at, const char *format, ...) SHEAF_PRINTF(3);
void sheaf_parser_miss(parser *p, const char *expected);

/* These take a mark, or a keyword in any case. */
bool sheaf_parser_sees(const parser *p, const char *text);
bool sheaf_parser_takes(parser *p, const char *text);
void sheaf_parser_expect(parser *p, const char *text);

/* Every rule that can nest starts with the one, and ends with the other. */
void sheaf_parser_enter(parser *p);
void sheaf_parser_leave(parser *p);

/* For an operator that takes all before it in its row as one operand. */
void sheaf_parser_sink(parser *p);

void *sheaf_parser_alloc(parser *p, size_t size) __attribute__((returns_nonnull));
sparql_pattern *sheaf_parser_add(parser *p, pattern_list *list, sparql_pattern pattern)
    __attribute__((returns_nonnull));

/* With NULL, a new one that the query cannot name. */
int sheaf_parser_variable(parser *p, const char *name);

int sheaf_parse_variable(parser *p);
bool sheaf_parser_sees_iri(const parser *p);
sheaf_term sheaf_parse_iri(parser *p);

/* An IRI or a literal. False, with nothing taken, when neither comes. */
bool sheaf_parse_constant(parser *p, sheaf_term *term);
sparql_node sheaf_parse_variable_or_iri(parser *p);

/* query.c: from after SELECT. */
void sheaf_parse_subquery(parser *p, sparql_select *select);

/* pattern.c */
sparql_pattern *sheaf_parse_group(parser *p);
sparql_pattern sheaf_parse_values(parser *p);

/* triples.c: one subject, and all that is said of it. */
void sheaf_parse_triples(parser *p, pattern_list *list);

/* path.c */
typedef struct sparql_path sparql_path;
const sparql_path *sheaf_parse_path(parser *p);
void sheaf_parser_add_path(parser *p, pattern_list *list, sparql_node subject,
                           const sparql_path *path, sparql_node object);

/* expression.c */
sparql_expression *sheaf_parse_expression(parser *p);

/* What may follow FILTER: an expression in brackets, or a call. */
bool sheaf_parser_sees_constraint(const parser *p);
sparql_expression *sheaf_parse_constraint(parser *p);

sparql_expression *sheaf_parser_node(parser *p, sparql_node node) __attribute__((returns_nonnull));
sparql_expression *sheaf_parser_call(parser *p, const char *name, sparql_expression *arguments)
    __attribute__((returns_nonnull));

#endif
