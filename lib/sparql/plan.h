/*
 * A compiled query: SQL over the numbers of terms, and what that SQL calls back.
 *
 * SQLite has no lateral join, so what must be run for each row, and is more than one table, is a
 * part. SQL reads it as `solutions(pack(NUMBER, ARGUMENTS...))`, a table with the columns c0, c1
 * and so on. An expression is a formula, which SQL calls as `test`, `value` or `order_key` in the
 * same way.
 */
#ifndef SHEAF_SPARQL_PLAN_H
#define SHEAF_SPARQL_PLAN_H

#include "sparql/run/session.h"
#include "store/members/members.h"

typedef struct {
    sparql_expression *expression; /* for `order_key`, with those after it */
    int *variables;                /* in the order of the arguments */
    bool starts_solution; /* BNODE gives the same node for one string until the next that does */
} sparql_formula;

typedef struct {
    const char *sql;
    sqlite3_stmt *prepared; /* NULL until it first runs */
} sparql_statement;

typedef enum {
    PART_LATERAL, /* the rows of each statement, with the arguments as its parameters */
    PART_ECHO,    /* one row, of the arguments */
    PART_TABLE, /* those of its rows that have the arguments in their keys; any statement makes them
                   once */
    PART_CLOSURE, /* what the statement leads to from the first argument, and from there */
} part_kind;

typedef struct {
    part_kind kind;
    size_t number;
    SHEAF_VEC(sparql_statement) statements;
    size_t width;
    sheaf_numbers cells; /* of a table, row by row; 0 is no value */
    size_t rows;
    SHEAF_VEC(size_t) keys; /* columns */
    bool may_stay, may_repeat;
    bool has_goal; /* the last argument is the only node of a closure that is wanted */

    /* A part stands in one place, so it has one reader at a time. */
    sheaf_numbers arguments;
    size_t at; /* a statement, or a row from 1 */
    bool has_ended, is_indexed;
    sheaf_table key_values;
    SHEAF_VEC(size_t) first_rows; /* by number in those */
    SHEAF_VEC(size_t) next_rows;  /* by row: the next with the same keys, or 0 */
    struct {
        sheaf_numbers arguments; /* that it has begun with */
        sheaf_numbers slots; /* a hash set of `cells`, which are the nodes that it has reached */
        size_t followed;     /* how many of those, and the start before them */
        size_t most_nodes;   /* that have been paid for */
    } walk;
} sparql_part;

typedef struct {
    sparql_session session;
    SHEAF_VEC(sparql_formula) formulas;
    SHEAF_VEC(sparql_part *) parts;
    sheaf_numbers unpacked;
    sheaf_buf key;
} sparql_plan;

/* compile/select.c. The second describes the node ?1. They need a snapshot of the hub's store. */
const char *sheaf_sparql_compile(sparql_plan *plan, sheaf_index *index, const sheaf_hub *hub,
                                 const char **description);

/* run/parts.c: comes after the compiling. */
void sheaf_sparql_add_parts(sparql_plan *plan);
void sheaf_sparql_free_parts(sparql_plan *plan);

/* Starts a statement with these parameters; and moves to its next row, or returns false. */
void sheaf_sparql_restart(sparql_plan *plan, sparql_statement *statement,
                          const int64_t *parameters);
bool sheaf_sparql_step(sparql_plan *plan, sparql_statement *statement);

/* run/closure.c: gives the next node in `*node`, or returns false. */
void sheaf_sparql_closure_begin(sparql_plan *plan, sparql_part *part);
bool sheaf_sparql_closure_next(sparql_plan *plan, sparql_part *part, int64_t *node);

/* run/sql_functions.c and functions/aggregates.c */
void sheaf_sparql_add_functions(sparql_plan *plan);
void sheaf_sparql_add_aggregates(sparql_plan *plan);

/* Replaces `numbers` with those in the arguments, each of which is one, NULL for 0, or a pack. */
void sheaf_sparql_unpack(int count, sqlite3_value **arguments, sheaf_numbers *numbers);

/* Gives SQL a term's number, or NULL for 0; or stops it if the session has failed. */
void sheaf_sparql_return(sqlite3_context *context, int64_t id);

#endif
