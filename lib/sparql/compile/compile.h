/*
 * The compiler from the algebra to SQL. It adds patterns to a SELECT one table at a time, in the
 * order in which SQLite must join them. Values that are already known narrow each new table,
 * wherever SPARQL's scoping rules guarantee the same result. sparql/plan.h explains parts and
 * formulas.
 *
 * The strings, slots and parts that these functions return are allocated in the session's arena,
 * and last as long as the run. A failure is recorded in the session.
 */
#ifndef SHEAF_SPARQL_COMPILE_COMPILE_H
#define SHEAF_SPARQL_COMPILE_COMPILE_H

#include "sparql/plan.h"

typedef struct sql_block sql_block;

/*
 * A slot: an SQL expression that gives a term's number. `home` is the block in which the expression
 * is valid, or NULL for a constant, which is valid anywhere.
 */
typedef struct sql_slot {
    const char *sql;
    sql_block *home;
    struct sql_slot *next; /* the next slot with the same home */
} sql_slot;

/* The slots of outer blocks that a part's statements take as the parameters ?1, ?2 and so on. */
typedef SHEAF_VEC(const sql_slot *) sql_parameters;

/* A block: one SQL SELECT under construction. */
struct sql_block {
    sql_block *parent;
    sql_parameters *parameters; /* NULL if the block is a subquery in its parent's statement */
    bool runs_once;
    sheaf_buf from, where;
    int tables, conditions;
    sql_slot *slots;
};

/*
 * The slot that holds a variable. Bindings form a linked list, newest first, and only a variable's
 * first entry counts.
 */
typedef struct sql_binding {
    int variable;
    const sql_slot *slot;
    bool is_certain; /* the variable is bound in every row, so the SQL is never NULL */
    const struct sql_binding *next;
} sql_binding;

/* The index's statistics for one predicate, or for all predicates together. */
typedef struct {
    double triples, subjects, objects;
} predicate_counts;

typedef struct {
    sparql_plan *plan;
    sparql_session *session;
    sheaf_index *index;
    const sheaf_hub *hub;
    int aliases;
    /* The graphs of FROM and of FROM NAMED, as comma-separated term numbers; NULL for all. */
    const char *graphs[2];
    const sql_slot *only_graph; /* the graph of FROM if there is exactly one, else NULL */
    predicate_counts all;
    double graph_size; /* the mean number of statements in a graph; 0 until it is needed */
} compiler;

/* The compiler's state at one point in the query: the current block and the visible variables. */
typedef struct sql_context {
    compiler *compiler;
    sql_block *block;
    const sql_binding *bindings;
    /* The tail of `bindings` that an EXISTS inherits from outside, or NULL. */
    const sql_binding *given;
    /* A context that this one will be joined with, so its values may narrow this one; or NULL. */
    const struct sql_context *joined;
    /*
     * NULL outside GRAPH. Inside GRAPH, it points to the slot of the graph's name, and that slot is
     * NULL until a table supplies the name.
     */
    const sql_slot **graph;
} sql_context;

/* block.c */

/* Format a piece of SQL, and count its size against the query's memory limit. */
const char *sheaf_sql_format(const sql_context *s, const char *format, ...) SHEAF_PRINTF(2)
    __attribute__((returns_nonnull));

/* Make a slot for an SQL expression that is valid in the current block. `sql` is not copied. */
const sql_slot *sheaf_sql_slot_of(const sql_context *s, const char *sql)
    __attribute__((returns_nonnull));

/* Make a slot for a constant term. */
const sql_slot *sheaf_sql_constant(const sql_context *s, sheaf_term term)
    __attribute__((returns_nonnull));

/*
 * Return the SQL by which the current block refers to a slot. A slot from outside the current
 * statement becomes a parameter. A NULL slot gives "NULL".
 */
const char *sheaf_sql_use(const sql_context *s, const sql_slot *slot);

/* Add a condition to the current block's WHERE clause. */
void sheaf_sql_require(const sql_context *s, const char *format, ...) SHEAF_PRINTF(2);

/* Return a table alias that the query has not used yet. */
const char *sheaf_sql_alias(const sql_context *s);

/*
 * Add a table to the current block. If `on` is NULL, this is a CROSS JOIN, which SQLite does not
 * reorder. Otherwise it is a LEFT JOIN with that condition, which may be "".
 */
void sheaf_sql_join(const sql_context *s, const char *table, const char *alias, const char *on);

/*
 * Return the SQL for a function call with any number of arguments. If there are too many for
 * SQLite, they are grouped in calls of pack().
 */
const char *sheaf_sql_call(const sql_context *s, const char *function,
                           const sparql_names *arguments);

/*
 * Return the current block as a SELECT of `columns`, which may be "". This frees the block's FROM
 * and WHERE text, and leaves the block empty.
 */
const char *sheaf_sql_finish(const sql_context *s, const char *columns);

/* Add an empty part to the plan, which owns it. */
sparql_part *sheaf_sql_new_part(const sql_context *s, part_kind kind);

/*
 * Join a part to the current block with `parameters` as its arguments, and return its alias. This
 * frees `parameters`. `on` is as for sheaf_sql_join().
 */
const char *sheaf_sql_join_part(const sql_context *s, const sparql_part *part,
                                sql_parameters *parameters, const char *on);

/*
 * Make a slot for an SQL expression that is evaluated exactly once for each row of the tables
 * joined so far, however often the slot is used.
 */
const sql_slot *sheaf_sql_echo(const sql_context *s, const char *sql);

/*
 * Move the current block's contents into a part if the block is near SQLite's limit on tables or
 * conditions. Existing slots stay valid. This does nothing for a block that is an SQL subquery.
 */
void sheaf_sql_make_room(const sql_context *s);

/* variables.c */

/* Return a variable's current binding, or NULL if it has none. */
const sql_binding *sheaf_sql_find_variable(const sql_context *s, int variable);

/* Return the SQL for a variable's value, or "NULL" if it has no binding. */
const char *sheaf_sql_of_variable(const sql_context *s, int variable);

/*
 * Return the slot that a node must equal: its constant, or a binding that is certain in this
 * context or in a context that it will be joined with. Returns NULL if there is none.
 */
const sql_slot *sheaf_sql_known_value(const sql_context *s, sparql_node node);

/*
 * Bind a variable to a slot. If it is bound already, require that the two values are compatible.
 * `is_certain` says that the slot is never NULL.
 */
void sheaf_sql_bind(sql_context *s, int variable, const sql_slot *slot, bool is_certain);

/* Require that a node equals an SQL expression, and bind the node if it is a variable. */
void sheaf_sql_match(sql_context *s, sparql_node node, const char *sql);

/*
 * Return the next variable's binding, leaving out those that an EXISTS inherits. Pass NULL as
 * `after` to get the first. Returns NULL at the end.
 */
const sql_binding *sheaf_sql_next_variable(const sql_context *s, const sql_binding *after);

/* Bind the variables of `inner` in `s`, as a join does. Their slots must be usable in `s`. */
void sheaf_sql_merge_variables(sql_context *s, const sql_context *inner);

/*
 * Return a context for a nested pattern that will be joined with `s`. The pattern is compiled into
 * `block`, or into the current block if that is NULL. The result borrows `s` and `block`.
 */
sql_context sheaf_sql_inner_context(const sql_context *s, sql_block *block);

/* triple.c */

/* Look up the graphs of FROM and FROM NAMED. Call this before compiling any pattern. */
void sheaf_compile_dataset(sql_context *s);

/* Join the index table that best answers a triple pattern. */
void sheaf_compile_triple(sql_context *s, sparql_pattern *triple);

/* Tell whether a triple pattern needs only one table, with no join over all predicates. */
bool sheaf_sparql_triple_is_one_table(const sql_context *s, sparql_pattern *triple);

/*
 * Inside GRAPH, make sure that the graph's name has a slot, by joining the table of graphs if
 * necessary. Outside GRAPH, do nothing.
 */
void sheaf_compile_graph_name(const sql_context *s);

void sheaf_compile_graph(sql_context *s, sparql_pattern *pattern);

/* Return an SQL condition that is true if `node` is a subject or object in the active graph. */
const char *sheaf_compile_has_node(const sql_context *s, const sql_slot *node);

/* estimate.c */

/* Estimate how many rows a pattern gives for each row of the tables joined so far. */
double sheaf_sparql_estimate_pattern(const sql_context *s, sparql_pattern *pattern);

/* Estimate the rows of a triple pattern for each row so far, over all graphs together. */
double sheaf_sparql_estimate_triple(const sql_context *s, sparql_pattern *triple);

/*
 * Estimate the number of statements in the active graph. Returns INFINITY if the context is not
 * limited to one graph, or if the query names a graph that is too large to count.
 */
double sheaf_sparql_estimate_graph_size(const sql_context *s);

/* pattern.c */

/* Join one pattern to the context. It must not be a FILTER, OPTIONAL, MINUS or BIND. */
void sheaf_compile_pattern(sql_context *s, sparql_pattern *pattern);

/* Compile all the patterns of a group except its filters. */
void sheaf_compile_joins(sql_context *s, sparql_pattern *list);

/* Compile only the filters of a group. */
void sheaf_compile_filters(sql_context *s, const sparql_pattern *list);

/*
 * Return an SQL condition that is true if a group's patterns have a solution, with the context's
 * values substituted for their variables.
 */
const char *sheaf_compile_exists(const sql_context *s, sparql_pattern *list);

/* table.c */

/* Join the rows of a VALUES block. */
void sheaf_compile_values(sql_context *s, const sparql_values *values);

/* Run the search of a sheaf:matches pattern now, and join its hits. */
void sheaf_compile_match(sql_context *s, const sparql_pattern *pattern);

/* Join the rows of a nested SELECT. */
void sheaf_compile_subquery(sql_context *s, const sparql_select *select);

/* closure.c */

/* Join a property path with "*", "+" or "?". */
void sheaf_compile_closure(sql_context *s, const sparql_pattern *pattern);

/* expression.c */

/* Require that a FILTER's expression is true. */
void sheaf_compile_filter(const sql_context *s, sparql_expression *expression);

/*
 * Bind a variable to the value of its expression. `starts_solution` is false if the BIND directly
 * follows another BIND; see sparql_formula.
 */
void sheaf_compile_bind(sql_context *s, const sparql_pattern *bind, bool starts_solution);

/*
 * Add an expression to the plan as a formula, and return the SQL that evaluates it. `function` is
 * the SQL function to call: "test", "value" or "order_key".
 */
const char *sheaf_compile_formula(const sql_context *s, const char *function,
                                  sparql_expression *expression);

/*
 * Tell whether a filter passes only if one variable is one exact term, as `?x = <iri>` does. If so,
 * set `*variable` and `*term`.
 */
bool sheaf_sparql_filter_names_term(const sparql_expression *expression, int *variable,
                                    sheaf_term *term);

/* select.c */

/*
 * Compile a SELECT, and return its SQL. Afterwards the context's bindings describe the variables of
 * the result.
 */
const char *sheaf_compile_select(sql_context *s, const sparql_select *select);

#endif
