/* SPARQL 1.1 queries over the quad index. docs/sparql.md says what they can do. */
#ifndef SHEAF_SPARQL_SPARQL_H
#define SHEAF_SPARQL_SPARQL_H

#include "hub/hub.h"
#include "index/index.h"
#include "rdf/vocab.h"

typedef struct sheaf_sparql sheaf_sparql;

typedef enum {
    SHEAF_SPARQL_SELECT,
    SHEAF_SPARQL_ASK,
    SHEAF_SPARQL_CONSTRUCT,
    SHEAF_SPARQL_DESCRIBE
} sheaf_sparql_form;

/* The prefixes that a query need not declare, ending in a NULL one. */
extern const sheaf_prefix sheaf_sparql_prefixes[];

/* The IRI with one of those for its start, or else as it is. */
const char *sheaf_sparql_shorten(const char *iri, sheaf_arena *arena);

/*
 * Reads `input->bytes`. A message names the input, the line and the column. `base` is for relative
 * IRIs, and only `reporter` may be NULL.
 */
SHEAF_CHECKED sheaf_status sheaf_sparql_parse(const sheaf_input *input, const char *base,
                                              const sheaf_reporter *reporter, sheaf_sparql **query,
                                              sheaf_error *error);
void sheaf_sparql_free(sheaf_sparql *query);

sheaf_sparql_form sheaf_sparql_form_of(const sheaf_sparql *query);

/* The parts of the index that it needs. */
unsigned sheaf_sparql_needs(const sheaf_sparql *query);

/* Adds a graph to a dataset that takes the place of the query's own FROM and FROM NAMED. */
void sheaf_sparql_add_graph(sheaf_sparql *query, const char *iri, bool is_named);

/*
 * Puts a term in the first cell of the VALUES that starts a query's WHERE. It may be a blank node
 * of the index, which no query can name. It is borrowed.
 */
void sheaf_sparql_give(sheaf_sparql *query, sheaf_term term);

/*
 * Each may be 0 for none. The time is that spent on the query, and not on waiting for its reader.
 */
typedef struct {
    double seconds;
    size_t bytes;
} sheaf_sparql_limits;

typedef struct sheaf_sparql_run sheaf_sparql_run;

/*
 * Needs a snapshot of the hub's store, but only until it returns. The run has a snapshot of the
 * index to itself, and borrows that and the query. A query runs once. Free the run in any case.
 */
SHEAF_CHECKED sheaf_status sheaf_sparql_start(sheaf_sparql *query, sheaf_index *index,
                                              const sheaf_hub *hub, sheaf_sparql_limits limits,
                                              sheaf_sparql_run **run, sheaf_error *error);

/* The names of a SELECT's variables, without "?" and ending in NULL. */
const char *const *sheaf_sparql_columns(const sheaf_sparql_run *run);

/*
 * Gives a term for each column, perhaps SHEAF_NO_TERM; or the three of a triple; or for ASK one
 * empty row if the answer is true. They live until the next call. SHEAF_END at the end, and
 * SHEAF_LIMIT past a limit.
 */
SHEAF_CHECKED sheaf_status sheaf_sparql_next(sheaf_sparql_run *run, const sheaf_term **row,
                                             sheaf_error *error);

/* Stops the clock until the next row is asked for. */
void sheaf_sparql_pause(sheaf_sparql_run *run);

void sheaf_sparql_run_free(sheaf_sparql_run *run);

#endif
