/*
 * A parsed query, in the algebra of SPARQL 1.1, section 18.2. A group holds its operators in a
 * linked list, where an operator applies to everything before it. The parser has already turned
 * property paths into patterns, and blank nodes and aggregates into variables.
 */
#ifndef SHEAF_SPARQL_ALGEBRA_H
#define SHEAF_SPARQL_ALGEBRA_H

#include "base/table.h"
#include "sparql/sparql.h"

#define SHEAF_NS "urn:sheaf:"

enum {
    SPARQL_MOST_VARIABLES = 1023
};

/* A set of variable numbers. Variables are numbered from 1; adding 0 has no effect. */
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

/* A variable if `variable` is not 0, and otherwise the constant `term`. */
typedef struct {
    int variable;
    sheaf_term term;
} sparql_node;

typedef struct sparql_pattern sparql_pattern;
typedef struct sparql_function sparql_function;

/*
 * An expression. If `function` is set, it is a call. If `pattern` is set, it is an EXISTS, whose
 * result is passed in the hidden variable `node.variable`. Otherwise it is just `node`.
 */
typedef struct sparql_expression {
    sparql_node node;
    const sparql_function *function;
    sparql_pattern *pattern;
    struct sparql_expression *arguments, *next;
    bool is_descending; /* in ORDER BY */
    void *memo;         /* the evaluator's cache: a constant's value, or a compiled regex */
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
    sparql_pattern *keys; /* GROUP BY, as BINDs; a plain variable has no expression */
    sparql_aggregate *aggregates;
    sparql_pattern *values;      /* a trailing VALUES, joined after grouping; or NULL */
    sparql_pattern *assignments; /* the BINDs of SELECT, and then the FILTERs of HAVING */
    sparql_expression *order;
    int *columns;
    size_t column_count;
    bool is_distinct;
    int64_t offset, limit; /* the limit is -1 for none */
} sparql_select;

typedef enum {
    /* Beside each kind are the fields it uses. The first eight kinds are joined, in any order. */
    PATTERN_TRIPLE,  /* subject, predicate, object */
    PATTERN_CLOSURE, /* subject, object, closure */
    PATTERN_MATCH,   /* sheaf:matches: subject; the search words in object */
    PATTERN_VALUES,  /* values */
    PATTERN_GROUP,   /* children */
    PATTERN_UNION,   /* children */
    PATTERN_GRAPH,   /* the name in subject; one child */
    PATTERN_SELECT,  /* select */
    /* A filter applies to its whole group. */
    PATTERN_FILTER, /* expression */
    /* The last three kinds apply to the patterns before them in the group. */
    PATTERN_OPTIONAL, /* children */
    PATTERN_MINUS,    /* children */
    PATTERN_BIND,     /* expression; the variable in subject */
} pattern_kind;

/* A closure: a property path with "*", "+" or "?". */
typedef struct {
    int from, to;           /* hidden variables for the two ends of a step */
    sparql_pattern *step;   /* the pattern for one step, from `from` to `to` */
    sparql_pattern *starts; /* gives every possible `from` once; used if neither end is known */
    /* `may_stay` allows zero steps ("*", "?"), and `may_repeat` more than one ("*", "+"). */
    bool may_stay, may_repeat;
    /* Both ends are variables, so even a zero-length path must start at a node of the graph. */
    bool needs_node;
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
    double estimate; /* the planner's cached number of rows; 0 until it is worked out */
};

typedef SHEAF_VEC(const char *) sparql_names;

struct sheaf_sparql {
    sheaf_arena arena;
    sheaf_sparql_form form;
    sparql_select select;
    sparql_pattern *template; /* CONSTRUCT's triples; for DESCRIBE, only subjects are set */
    const char *base;
    sparql_names variables;   /* names, indexed by number - 1; NULL for a hidden variable */
    sparql_names graphs[2];   /* the IRIs of FROM, and of FROM NAMED */
    bool has_outside_dataset; /* sheaf_sparql_add_graph() has replaced `graphs` */
    bool has_matches;         /* the query uses sheaf:matches */
};

/* Add to `found` the in-scope variables of a linked list of patterns (SPARQL 1.1, 18.2.1). */
void sheaf_sparql_find_variables(const sparql_pattern *patterns, variable_set *found);

/* Add to `found` the variables that a linked list of expressions uses, except inside EXISTS. */
void sheaf_sparql_find_uses(const sparql_expression *expressions, variable_set *found);

#endif
