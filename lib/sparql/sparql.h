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

/* The prefixes that a query need not declare. An entry with a NULL prefix ends the array. */
extern const sheaf_prefix sheaf_sparql_prefixes[];

/*
 * Abbreviate an IRI with one of sheaf_sparql_prefixes, as a new string in `arena`. Returns `iri`
 * itself if no prefix fits.
 */
const char *sheaf_sparql_shorten(const char *iri, sheaf_arena *arena);

/*
 * Parse the query in `input->bytes`, resolving relative IRIs against `base`. Only `reporter` may be
 * NULL. The caller frees `*query` with sheaf_sparql_free(). On failure `*query` is NULL, and the
 * message names the input, the line and the column.
 */
SHEAF_CHECKED sheaf_status sheaf_sparql_parse(const sheaf_input *input, const char *base,
                                              const sheaf_reporter *reporter, sheaf_sparql **query,
                                              sheaf_error *error);

/* Free a query. Accepts NULL. */
void sheaf_sparql_free(sheaf_sparql *query);

sheaf_sparql_form sheaf_sparql_form_of(const sheaf_sparql *query);

/* Return the parts of the index that a query needs, as SHEAF_INDEX_* flags. */
unsigned sheaf_sparql_needs(const sheaf_sparql *query);

/*
 * Add a default or named graph to the query's dataset. The first call discards the query's own FROM
 * and FROM NAMED. The IRI is copied.
 */
void sheaf_sparql_add_graph(sheaf_sparql *query, const char *iri, bool is_named);

/*
 * Pass a term to a query as a parameter. The query's WHERE must start with VALUES, and the term
 * replaces its first cell. Unlike query text, this can name a blank node in the index. The term's
 * strings are borrowed until the run is freed.
 */
void sheaf_sparql_set_parameter(sheaf_sparql *query, sheaf_term term);

/*
 * Limits on one run, where 0 means no limit. `seconds` counts the time spent on the query, not the
 * time spent waiting for the result to be read.
 */
typedef struct {
    double seconds;
    size_t bytes;
} sheaf_sparql_limits;

typedef struct sheaf_sparql_run sheaf_sparql_run;

/*
 * Compile a query and start running it. A query can be run only once. A snapshot of the hub's store
 * is needed only during this call. The run borrows the query and the index, and has sole use of the
 * index's snapshot until it is freed. Free `*run` even after a failure.
 */
SHEAF_CHECKED sheaf_status sheaf_sparql_start(sheaf_sparql *query, sheaf_index *index,
                                              const sheaf_hub *hub, sheaf_sparql_limits limits,
                                              sheaf_sparql_run **run, sheaf_error *error);

/*
 * Return the names of a SELECT's variables, without "?". The array ends in NULL, and lasts as long
 * as the run.
 */
const char *const *sheaf_sparql_columns(const sheaf_sparql_run *run);

/*
 * Get the next row. For SELECT it has a term for each column, with SHEAF_NO_TERM where unbound. For
 * CONSTRUCT and DESCRIBE it has the three terms of a triple. ASK gives one empty row if the answer
 * is true. The terms are valid until the next call. Returns SHEAF_END after the last row, and
 * SHEAF_LIMIT if a limit is exceeded.
 */
SHEAF_CHECKED sheaf_status sheaf_sparql_next(sheaf_sparql_run *run, const sheaf_term **row,
                                             sheaf_error *error);

/* Stop counting time against the limit until the next call of sheaf_sparql_next(). */
void sheaf_sparql_pause(sheaf_sparql_run *run);

/* Free a run, and end its snapshot of the index. Accepts NULL. */
void sheaf_sparql_run_free(sheaf_sparql_run *run);

#endif
