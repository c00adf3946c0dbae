/*
 * From the algebra to SQL. Patterns are added to one SELECT, a table at a time and in the order in
 * which SQLite is to join them. What is known by then narrows each table, wherever SPARQL's scopes
 * let that make no difference.
 */
#ifndef SHEAF_SPARQL_COMPILE_H
#define SHEAF_SPARQL_COMPILE_H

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
typedef struct sql_scope {
    compiler *compiler;
    sql_block *block;
    const sql_binding *bindings;
    const sql_binding *given;       /* the end of those, which an EXISTS has from outside */
    const struct sql_scope *joined; /* one that this will be joined with, or NULL */
    const sql_slot *
        *graph; /* in GRAPH, its name, which is NULL until a table gives it; else NULL */
} sql_scope;

/* compile_block.c */

const char *sql_format(const sql_scope *s, const char *format, ...) SHEAF_PRINTF(2)
    __attribute__((returns_nonnull));
const sql_slot *sql_slot_of(const sql_scope *s, const char *sql) __attribute__((returns_nonnull));
const sql_slot *sql_constant(const sql_scope *s, sheaf_term term) __attribute__((returns_nonnull));

/* The slot as the scope's block can write it. NULL gives "NULL". */
const char *sql_use(const sql_scope *s, const sql_slot *slot);

void sql_require(const sql_scope *s, const char *format, ...) SHEAF_PRINTF(2);

const char *sql_alias(const sql_scope *s);

/* With `on`, which may be "", it is a left join. */
void sql_join(const sql_scope *s, const char *table, const char *alias, const char *on);

/* A call with any number of arguments. They are packed where SQLite would find them too many. */
const char *sql_call(const sql_scope *s, const char *function, const sparql_names *arguments);

/* Frees the block's text. */
const char *sql_finish(const sql_scope *s, const char *columns);

sparql_part *sql_new_part(const sql_scope *s, part_kind kind);

/* Joins the part, frees the parameters, and returns its alias. */
const char *sql_join_part(const sql_scope *s, const sparql_part *part, sql_parameters *parameters,
                          const char *on);

/* A value that is worked out once for each row so far. */
const sql_slot *sql_echo(const sql_scope *s, const char *sql);

/* Makes what the block has so far one part of it, if it is near one of SQLite's limits. */
void sql_make_room(const sql_scope *s);

/* compile_scope.c */

const sql_binding *scope_find(const sql_scope *s, int variable);
const char *scope_sql(const sql_scope *s, int variable);

/*
 * What the node must be, if that is known for certain here or in a scope that this is joined with.
 */
const sql_slot *scope_known(const sql_scope *s, sparql_node node);

/* Gives a variable a value, or if it has one, requires that the two are compatible. */
void scope_bind(sql_scope *s, int variable, const sql_slot *slot, bool is_certain);

/* Requires that a node is what the SQL gives. */
void scope_match(sql_scope *s, sparql_node node, const char *sql);

/* Steps through the scope's own variables, from NULL. */
const sql_binding *scope_next(const sql_scope *s, const sql_binding *after);

/* Joins the variables of an inner scope, whose slots this one can use. */
void scope_merge(sql_scope *s, const sql_scope *inner);

/*
 * A scope for a pattern that will be joined with this one: in its block, or with `block` in that.
 */
sql_scope scope_within(const sql_scope *s, sql_block *block);

/* compile_triple.c */
void compile_dataset(sql_scope *s);
void compile_triple(sql_scope *s, sparql_pattern *triple);
bool triple_is_one_table(const sql_scope *s, sparql_pattern *triple);

/* In GRAPH, sees to it that the graph has a name by now. */
void compile_graph_name(const sql_scope *s);
void compile_graph(sql_scope *s, sparql_pattern *pattern);

/* SQL for whether the graph has a node. */
const char *compile_has_node(const sql_scope *s, const sql_slot *node);

/* estimate.c: about how many rows a pattern gives for each that the scope has. */
double estimate(const sql_scope *s, sparql_pattern *pattern);
double estimate_triple(const sql_scope *s, sparql_pattern *triple);
double estimate_graph_size(const sql_scope *s);

/* compile_pattern.c */
void compile_pattern(sql_scope *s, sparql_pattern *pattern);

/* All of a group's list but its filters; and those. */
void compile_joins(sql_scope *s, sparql_pattern *list);
void compile_filters(sql_scope *s, const sparql_pattern *list);

/* SQL for whether a list of patterns has a solution, with this scope's values put in. */
const char *compile_exists(const sql_scope *s, sparql_pattern *list);

/* compile_table.c */
void compile_values(sql_scope *s, const sparql_values *values);
void compile_match(sql_scope *s, const sparql_pattern *pattern);
void compile_subquery(sql_scope *s, const sparql_select *select);

/* compile_closure.c */
void compile_closure(sql_scope *s, const sparql_pattern *pattern);

/* compile_expression.c */
void compile_filter(const sql_scope *s, sparql_expression *expression);
void compile_bind(sql_scope *s, const sparql_pattern *bind, bool starts_solution);

/* A call of a formula with `test`, `value` or `order_key`. */
const char *compile_formula(const sql_scope *s, const char *function,
                            sparql_expression *expression);

/* The variable and the constant of a filter that only those with that very term pass. */
bool filter_names_term(const sparql_expression *expression, int *variable, sheaf_term *term);

/* compile_select.c: leaves the scope with the variables of the result. */
const char *compile_select(sql_scope *s, const sparql_select *select);

#endif
