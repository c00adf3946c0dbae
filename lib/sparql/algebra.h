/*
 * A query in the algebra of SPARQL 1.1, 18.2. A group keeps its operators as a list, each of which
 * applies to all before it. Paths have become patterns, and blank nodes and aggregates variables.
 */
#ifndef SHEAF_SPARQL_ALGEBRA_H
#define SHEAF_SPARQL_ALGEBRA_H

#include "base/table.h"
#include "sparql/sparql.h"

#define SHEAF_NS "urn:sheaf:"

enum {
    SPARQL_MOST_VARIABLES = 1023
};

/* Variables count from 1. */
typedef struct {
    uint64_t bits[SPARQL_MOST_VARIABLES / 64 + 1];
} variable_set;

static inline void variables_add(variable_set *set, int variable)
{
    set->bits[variable / 64] |= (uint64_t)(variable != 0) << variable % 64;
}

static inline bool variables_have(const variable_set *set, int variable)
{
    return set->bits[variable / 64] >> variable % 64 & 1;
}

/* A variable, or else a term. */
typedef struct {
    int variable;
    sheaf_term term;
} sparql_node;

typedef struct sparql_pattern sparql_pattern;
typedef struct sparql_function sparql_function;

/*
 * A call if it has a function; EXISTS if it has a pattern, whose answer the variable holds; else a
 * node.
 */
typedef struct sparql_expression {
    sparql_node node;
    const sparql_function *function;
    sparql_pattern *pattern;
    struct sparql_expression *arguments, *next;
    bool is_descending; /* in ORDER BY */
    void *memo;         /* the evaluator's own */
} sparql_expression;

static inline bool sparql_is_variable(const sparql_expression *e)
{
    return e->node.variable && !e->pattern;
}

typedef enum {
    AGGREGATE_COUNT,
    AGGREGATE_SAMPLE,
    AGGREGATE_SUM,
    AGGREGATE_AVG,
    AGGREGATE_MIN,
    AGGREGATE_MAX,
    AGGREGATE_GROUP_CONCAT,
    AGGREGATE_KINDS
} aggregate_kind;

extern const char *const sheaf_sparql_aggregate_names[AGGREGATE_KINDS];

typedef struct sparql_aggregate {
    aggregate_kind kind;
    bool is_distinct;
    sparql_expression *argument; /* NULL for "*" */
    sheaf_term separator;
    int variable;
    struct sparql_aggregate *next;
} sparql_aggregate;

typedef struct {
    sparql_pattern *where;
    bool is_grouped;
    sparql_pattern *keys; /* each is a BIND; one without an expression only names its variable */
    sparql_aggregate *aggregates;
    sparql_pattern *values;      /* to be joined after the grouping; or NULL */
    sparql_pattern *assignments; /* the BINDs of SELECT, and then the FILTERs of HAVING */
    sparql_expression *order;
    int *columns;
    size_t column_count;
    bool is_distinct;
    int64_t offset, limit; /* the limit is -1 for none */
} sparql_select;

typedef enum {
    /* These are joined, so their order is free. */
    PATTERN_TRIPLE,  /* subject, predicate, object */
    PATTERN_CLOSURE, /* subject, object, closure */
    PATTERN_MATCH,   /* subject; the words in object */
    PATTERN_VALUES,  /* values */
    PATTERN_GROUP,   /* children */
    PATTERN_UNION,   /* children */
    PATTERN_GRAPH,   /* the name in subject; one child */
    PATTERN_SELECT,  /* select */
    /* This applies to its whole group. */
    PATTERN_FILTER, /* expression */
    /* These apply to what stands before them. */
    PATTERN_OPTIONAL, /* children */
    PATTERN_MINUS,    /* children */
    PATTERN_BIND,     /* expression; the variable in subject */
} pattern_kind;

/* A path with "*", "+" or "?". */
typedef struct {
    int from, to;
    sparql_pattern *step;   /* between those two */
    sparql_pattern *starts; /* gives each `from` once, for when neither end is known */
    bool may_stay, may_repeat;
    bool needs_node; /* between two variables, even no steps lead only from a node of the graph */
} sparql_closure;

typedef struct {
    int *variables;
    size_t width, rows;
    sheaf_term *cells; /* SHEAF_NO_TERM for UNDEF */
} sparql_values;

struct sparql_pattern {
    pattern_kind kind;
    sparql_node subject, predicate, object;
    sparql_pattern *children, *next;
    union {
        sparql_expression *expression;
        sparql_select *select;
        sparql_closure *closure;
        sparql_values *values;
    };
    double estimate; /* the planner's own; 0 until it has one */
};

typedef SHEAF_VEC(const char *) sparql_names;

struct sheaf_sparql {
    sheaf_arena arena;
    sheaf_sparql_form form;
    sparql_select select;
    sparql_pattern *template; /* triples; for DESCRIBE, only their subjects count */
    const char *base;
    sparql_names variables; /* by number less one; NULL for those that the query cannot name */
    sparql_names graphs[2]; /* of FROM, and of FROM NAMED */
    bool has_outside_dataset;
    bool has_matches;
};

/* Adds the variables that are in scope after a list of patterns (18.2.1). */
void sheaf_sparql_find_variables(const sparql_pattern *patterns, variable_set *found);

/* Adds those that a list of expressions uses, but for those within EXISTS. */
void sheaf_sparql_find_uses(const sparql_expression *expressions, variable_set *found);

#endif
