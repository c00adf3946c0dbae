/*
 * A compiled query: SQL over term numbers, and the parts and formulas that this SQL calls back
 * into.
 *
 * SQLite has no lateral join. So a pattern that must run once per row, and needs more than one
 * table, is compiled separately as a "part". SQL reads a part through the table-valued function
 * `solutions(pack(NUMBER, ARGUMENTS...))`, whose columns are c0, c1 and so on.
 *
 * A "formula" is a SPARQL expression that is evaluated in C. SQL calls it through the function
 * `test`, `value` or `order_key`, again passing its number and then its arguments.
 */
#ifndef SHEAF_SPARQL_PLAN_H
#define SHEAF_SPARQL_PLAN_H

#include "sparql/run/session.h"
#include "store/members/members.h"

typedef struct {
    sparql_expression *expression; /* `order_key` also evaluates the expressions linked after it */
    int *variables;                /* the variable that each argument sets */
    /*
     * Evaluating this formula begins a new solution. Within one solution, BNODE() gives the same
     * blank node for the same string.
     */
    bool starts_solution;
} sparql_formula;

typedef struct {
    const char *sql;
    sqlite3_stmt *prepared; /* NULL until it first runs */
} sparql_statement;

typedef enum {
    PART_LATERAL, /* the rows of every statement, run with the arguments as parameters */
    PART_ECHO,    /* one row, which holds the arguments */
    /*
     * The rows of an in-memory table whose key columns equal the arguments. If the part has a
     * statement, that is run once to fill the table.
     */
    PART_TABLE,
    PART_CLOSURE, /* the nodes reached from the first argument, one step per statement run */
} part_kind;

typedef struct {
    part_kind kind;
    size_t number;
    SHEAF_VEC(sparql_statement) statements;
    size_t width;
    /* A table's values row by row, with 0 for unbound; or the nodes that a closure has reached. */
    sheaf_numbers cells;
    size_t rows;
    SHEAF_VEC(size_t) keys;    /* the key columns of a table */
    bool may_stay, may_repeat; /* see sparql_closure */
    bool has_goal;             /* a closure gives only the node that is its last argument */

    /* The state while running. SQL names a part only once, so it has one reader at a time. */
    sheaf_numbers arguments;
    size_t at; /* the current statement, table row (from 1), or number of nodes given */
    bool has_ended, is_indexed;
    sheaf_table key_values;       /* the distinct keys of a table */
    SHEAF_VEC(size_t) first_rows; /* for each entry in `key_values`, its first row */
    SHEAF_VEC(size_t) next_rows;  /* for each row, the next row with the same key, or 0 */
    struct {
        sheaf_numbers arguments; /* the arguments that the closure's walk started with */
        sheaf_numbers slots;     /* a hash set of the nodes in `cells` */
        size_t followed;         /* how many nodes have been expanded, counting the start */
        size_t most_nodes;       /* how many nodes have been counted against the memory limit */
    } walk;
} sparql_part;

typedef struct {
    sparql_session session;
    SHEAF_VEC(sparql_formula) formulas;
    SHEAF_VEC(sparql_part *) parts;
    sheaf_numbers unpacked;
    sheaf_buf key;
} sparql_plan;

/* compile/select.c */

/*
 * Compile the session's query, and return its SQL. `*description` gets a second statement, for
 * DESCRIBE, which selects the predicates and objects of the subject ?1. Both strings are in the
 * session's arena. Needs a snapshot of the hub's store.
 */
const char *sheaf_sparql_compile(sparql_plan *plan, sheaf_index *index, const sheaf_hub *hub,
                                 const char **description);

/* run/parts.c */

/*
 * Register the virtual table `solutions`. Call this after compiling, because the widest part
 * decides its number of columns.
 */
void sheaf_sparql_add_parts(sparql_plan *plan);

void sheaf_sparql_free_parts(sparql_plan *plan);

/*
 * Prepare or reset a statement, and bind term numbers to its parameters. The number 0 is bound as
 * NULL, and so is every parameter if `parameters` is NULL.
 */
void sheaf_sparql_restart(sparql_plan *plan, sparql_statement *statement,
                          const int64_t *parameters);

/* Move a statement to its next row. Returns false at the end, or if the session has failed. */
bool sheaf_sparql_step(sparql_plan *plan, sparql_statement *statement);

/* run/closure.c */

/*
 * Start walking a closure from the part's arguments. If the previous walk had the same start, the
 * nodes that it found are reused.
 */
void sheaf_sparql_closure_begin(sparql_plan *plan, sparql_part *part);

/* Set `*node` to the closure's next node. Returns false if there are no more. */
bool sheaf_sparql_closure_next(sparql_plan *plan, sparql_part *part, int64_t *node);

/* run/sql_functions.c and functions/aggregates.c */

/* Register the SQL functions pack, test, value, order_key and integer_term. */
void sheaf_sparql_add_functions(sparql_plan *plan);

/* Register the SQL aggregates fold_sum, fold_avg, fold_min, fold_max and fold_group_concat. */
void sheaf_sparql_add_aggregates(sparql_plan *plan);

/*
 * Replace the contents of `numbers` with the numbers in an SQL function's arguments. An argument is
 * an integer, NULL for 0, or a blob of several numbers from pack().
 */
void sheaf_sparql_unpack(int count, sqlite3_value **arguments, sheaf_numbers *numbers);

/*
 * Set an SQL function's result to a term's number. For 0, leave the result alone, which by default
 * is NULL. If the session has failed, abort the statement instead.
 */
void sheaf_sparql_return(sqlite3_context *context, int64_t id);

#endif
