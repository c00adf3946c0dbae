/* Reading RDF, with one function per syntax. rdf/syntax.h chooses among them. */
#ifndef SHEAF_RDF_READER_H
#define SHEAF_RDF_READER_H

#include "base/arena.h"
#include "base/input.h"
#include "base/table.h"
#include "rdf/term.h"

/*
 * Receives every relation of every link in a page. `relation` is in lower case and `url` is
 * absolute. Both are valid only during the call.
 */
typedef struct {
    void (*take)(void *context, const char *relation, const char *url);
    void *context;
} sheaf_link_sink;

/*
 * The relation reported for an element of class "Aggregation", which is how older hubs identify
 * their aggregation.
 */
#define SHEAF_CLASS_AGGREGATION ".aggregation"

/* The JSON-LD contexts that the user has supplied as files. Contexts are never fetched. */
typedef struct {
    const struct sheaf_context_file {
        const char *url, *path;
    } * at;
    size_t count;
    /* Treat schema.org's context as just a @vocab, which is enough for literals. */
    bool guesses_schema_org;
} sheaf_contexts;

/* The input and options for reading a document. Terms sent to `sink` are safe for any writer. */
typedef struct {
    sheaf_input *input;
    const char *base; /* if NULL, a relative IRI is an error */
    /* Keeps different documents' blank nodes apart; NULL or a valid label. */
    const char *blank_prefix;
    sheaf_statement_sink sink;
    const sheaf_reporter *reporter;
    sheaf_link_sink links; /* may be zeroed */
    sheaf_contexts contexts;
    /* Read faulty HTML and RDF/XML as intended, where a strict reader would not. */
    bool mends_faults;
    struct rdf_expansion_limit *expansion_limit; /* set by the readers, not by the caller */
} sheaf_reading;

typedef sheaf_status sheaf_rdf_reader(const sheaf_reading *reading, sheaf_error *error);

/*
 * Read a document, and send its statements to the sink. After a failure, the sink may already have
 * received some of them.
 */
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_rdfxml;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_turtle;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_ntriples;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_nquads;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_jsonld;
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_html;

/* Read RDFa in XHTML or any other XML. A page that is not well-formed is read as HTML. */
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_xhtml;

/*
 * Read a Resource Map that is an Atom entry or feed. Any other Atom fails before its first
 * statement.
 */
SHEAF_CHECKED sheaf_rdf_reader sheaf_read_atom;

/*
 * The functions from here on are for the readers themselves.
 *
 * Make the blank node with a generated `number`, in `arena`. Its label never collides with one from
 * sheaf_reading_named_blank().
 */
sheaf_term sheaf_reading_new_blank(const sheaf_reading *reading, sheaf_arena *arena,
                                   int64_t number);

/* Make the blank node that the document calls `name`, in `arena`. */
sheaf_term sheaf_reading_named_blank(const sheaf_reading *reading, sheaf_arena *arena,
                                     sheaf_str name);

/*
 * Resolve a reference into `arena`. Fails if it is relative and `base` is NULL. Returns
 * SHEAF_ENOUGH once the expansion limit has been passed (see rdf/expansion_limit.h).
 */
SHEAF_CHECKED sheaf_status sheaf_reading_resolve(const sheaf_reading *reading, sheaf_arena *arena,
                                                 const char *base, sheaf_str reference,
                                                 const char **iri, sheaf_error *error);

/*
 * Copy a language tag into `arena`, with "_" as "-". Returns NULL if it is empty, or with a warning
 * if it is not a language tag.
 */
const char *sheaf_reading_language(const sheaf_reading *reading, sheaf_arena *arena,
                                   const char *tag);

/*
 * Send a single warning that says `what` and then lists `names`. This does nothing if there are no
 * names.
 */
void sheaf_reading_warn_of(const sheaf_reading *reading, const char *what,
                           const sheaf_table *names);

#endif
