/*
 * From the algebra to SQL. Patterns are added to one SELECT, a table at a time and in the order in
 * which SQLite is to join them. What is known by then narrows each table, wherever SPARQL's scopes
 * let that make no difference.
 */
#ifndef SHEAF_SPARQL_COMPILE_COMPILE_H
#define SHEAF_SPARQL_COMPILE_COMPILE_H

#include "sparql/plan.h"

typedef struct sql_block sql_block;

/* SQL for a term's number, and the block that it can stand in: any, if that is NULL. */
typedef struct sql_slot {
    const char *sql;
    sql_block *home;
    struct sql_slot *next; /* of that block */
} sql_slot;

/* The slots of outer blocks that a part's statements have as their parameters. */
typedef SHEAF_VEC(const sql_slot *) sql_parameters;

/* One SELECT that is being written. */
struct sql_block {
    sql_block *parent;
    sql_parameters *parameters; /* NULL if it stands inside its parent's statement */
    bool runs_once;
    sheaf_buf from, where;
    int tables, conditions;
    sql_slot *slots;
};

/* A list, in which the first of a variable counts. */
typedef struct sql_binding {
    int variable;
    const sql_slot *slot;
    bool is_certain; /* it is never NULL */
    const struct sql_binding *next;
} sql_binding;

/* What the index says of a predicate, or of all. */
typedef struct {
    double triples, subjects, objects;
} predicate_counts;

typedef struct {
    sparql_plan *plan;
    sparql_session *session;
    sheaf_index *index;
    const sheaf_hub *hub;
    int aliases;
    const char
        *graphs[2]; /* the numbers of FROM's and of FROM NAMED's, between commas; NULL for all */
    const sql_slot *only_graph; /* if FROM names just one */
    predicate_counts all;
    double graph_size; /* the mean; 0 until it is needed */
} compiler;

/* The place in a query that is being compiled. */
typedef struct sql_context {
    compiler *compiler;
    sql_block *block;
    const sql_binding *bindings;
    const sql_binding *given;         /* the end of those, which an EXISTS has from outside */
    const struct sql_context *joined; /* one that this will be joined with, or NULL */
    const sql_slot *
        *graph; /* in GRAPH, its name, which is NULL until a table gives it; else NULL */
} sql_context;

/* block.c */

const char *sheaf_sql_format(const sql_context *s, const char *format, ...) SHEAF_PRINTF(2)
    __attribute__((returns_nonnull));
const sql_slot *sheaf_sql_slot_of(const sql_context *s, const char *sql)
    __attribute__((returns_nonnull));
const sql_slot *sheaf_sql_constant(const sql_context *s, sheaf_term term)
    __attribute__((returns_nonnull));

/* The slot as the scope's block can write it. NULL gives "NULL". */
const char *sheaf_sql_use(const sql_context *s, const sql_slot *slot);

void sheaf_sql_require(const sql_context *s, const char *format, ...) SHEAF_PRINTF(2);

const char *sheaf_sql_alias(const sql_context *s);

/* With `on`, which may be "", it is a left join. */
void sheaf_sql_join(const sql_context *s, const char *table, const char *alias, const char *on);

/* A call with any number of arguments. They are packed where SQLite would find them too many. */
const char *sheaf_sql_call(const sql_context *s, const char *function,
                           const sparql_names *arguments);

/* Frees the block's text. */
const char *sheaf_sql_finish(const sql_context *s, const char *columns);

sparql_part *sheaf_sql_new_part(const sql_context *s, part_kind kind);

/* Joins the part, frees the parameters, and returns its alias. */
const char *sheaf_sql_join_part(const sql_context *s, const sparql_part *part,
                                sql_parameters *parameters, const char *on);

/* A value that is worked out once for each row so far. */
const sql_slot *sheaf_sql_echo(const sql_context *s, const char *sql);

/* Makes what the block has so far one part of it, if it is near one of SQLite's limits. */
void sheaf_sql_make_room(const sql_context *s);

/* variables.c */

const sql_binding *sheaf_sql_find_variable(const sql_context *s, int variable);
const char *sheaf_sql_of_variable(const sql_context *s, int variable);

/*
 * What the node must be, if that is known for certain here or in a scope that this is joined with.
 */
const sql_slot *sheaf_sql_known_value(const sql_context *s, sparql_node node);

/* Gives a variable a value, or if it has one, requires that the two are compatible. */
void sheaf_sql_bind(sql_context *s, int variable, const sql_slot *slot, bool is_certain);

/* Requires that a node is what the SQL gives. */
void sheaf_sql_match(sql_context *s, sparql_node node, const char *sql);

/* Steps through the scope's own variables, from NULL. */
const sql_binding *sheaf_sql_next_variable(const sql_context *s, const sql_binding *after);

/* Joins the variables of an inner scope, whose slots this one can use. */
void sheaf_sql_merge_variables(sql_context *s, const sql_context *inner);

/*
 * A scope for a pattern that will be joined with this one: in its block, or with `block` in that.
 */
sql_context sheaf_sql_inner_context(const sql_context *s, sql_block *block);

/* triple.c */
void sheaf_compile_dataset(sql_context *s);
void sheaf_compile_triple(sql_context *s, sparql_pattern *triple);
bool sheaf_sparql_triple_is_one_table(const sql_context *s, sparql_pattern *triple);

/* In GRAPH, sees to it that the graph has a name by now. */
void sheaf_compile_graph_name(const sql_context *s);
void sheaf_compile_graph(sql_context *s, sparql_pattern *pattern);

/* SQL for whether the graph has a node. */
const char *sheaf_compile_has_node(const sql_context *s, const sql_slot *node);

/* estimate.c: about how many rows a pattern gives for each that the scope has. */
double sheaf_sparql_estimate_pattern(const sql_context *s, sparql_pattern *pattern);
double sheaf_sparql_estimate_triple(const sql_context *s, sparql_pattern *triple);
double sheaf_sparql_estimate_graph_size(const sql_context *s);

/* pattern.c */
void sheaf_compile_pattern(sql_context *s, sparql_pattern *pattern);

/* All of a group's list but its filters; and those. */
void sheaf_compile_joins(sql_context *s, sparql_pattern *list);
void sheaf_compile_filters(sql_context *s, const sparql_pattern *list);

/* SQL for whether a list of patterns has a solution, with this scope's values put in. */
const char *sheaf_compile_exists(const sql_context *s, sparql_pattern *list);

/* table.c */
void sheaf_compile_values(sql_context *s, const sparql_values *values);
void sheaf_compile_match(sql_context *s, const sparql_pattern *pattern);
void sheaf_compile_subquery(sql_context *s, const sparql_select *select);

/* closure.c */
void sheaf_compile_closure(sql_context *s, const sparql_pattern *pattern);

/* expression.c */
void sheaf_compile_filter(const sql_context *s, sparql_expression *expression);
void sheaf_compile_bind(sql_context *s, const sparql_pattern *bind, bool starts_solution);

/* A call of a formula with `test`, `value` or `order_key`. */
const char *sheaf_compile_formula(const sql_context *s, const char *function,
                                  sparql_expression *expression);

/* The variable and the constant of a filter that only those with that very term pass. */
bool sheaf_sparql_filter_names_term(const sparql_expression *expression, int *variable,
                                    sheaf_term *term);

/* select.c: leaves the scope with the variables of the result. */
const char *sheaf_compile_select(sql_context *s, const sparql_select *select);

#endif
