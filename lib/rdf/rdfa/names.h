/* Converting the values of RDFa attributes to RDF terms (RDFa Core 1.1, 7.4). */
#ifndef SHEAF_RDF_RDFA_NAMES_H
#define SHEAF_RDF_RDFA_NAMES_H

#include "base/name_stack.h"
#include "rdf/reader.h"
#include "xml/events.h"

typedef enum {
    RDFA_IN_HTML,
    RDFA_IN_XHTML1,
    RDFA_IN_XML
} rdfa_host;

/* The state that applies to a whole document. */
typedef struct {
    const sheaf_reading *reading;
    sheaf_statement_sink sink;
    rdfa_host host;
    bool is_1_0;
    bool has_guessed_prefix;
    int64_t blanks;
    sheaf_arena arena;
    sheaf_name_stack prefixes;             /* lower case, except in RDFa 1.0; see rdfa_scope */
    SHEAF_VEC(sheaf_xml_binding) bindings; /* parallel to `prefixes` */
    sheaf_table list_keys;
    SHEAF_VEC(struct rdfa_list *) lists; /* parallel to `list_keys` */
} rdfa_document;

void sheaf_rdfa_document_free(rdfa_document *document);

sheaf_term sheaf_rdfa_new_blank(rdfa_document *document);

/*
 * The base, vocabulary and prefixes that an element inherits. It sees the lowest `prefix_count`
 * entries of the document's `prefixes`.
 */
typedef struct {
    const char *base, *vocabulary;
    size_t prefix_count;
} rdfa_scope;

typedef struct {
    const char **at;
    size_t count;
} rdfa_iris;

/* Update the inherited `scope` with an element's xml:base, xmlns:* and prefix attributes. */
void sheaf_rdfa_enter(rdfa_document *document, rdfa_scope *scope, const sheaf_xml_element *element);

/*
 * Resolve an href or src value to an IRI, which lasts as long as the document. Returns
 * SHEAF_NO_TERM if `value` is NULL, for an absent attribute, or names nothing.
 */
sheaf_term sheaf_rdfa_link(rdfa_document *document, const rdfa_scope *scope, const char *value);

/* Convert an about or resource value, which may also be a CURIE, as sheaf_rdfa_link() does. */
sheaf_term sheaf_rdfa_resource(rdfa_document *document, const rdfa_scope *scope, const char *value);

/*
 * Expand the space-separated names in `value`, which may be NULL, to IRIs in the document's arena.
 * Names that give no IRI are skipped, and so are names without a colon unless `allow_terms` is set.
 */
rdfa_iris sheaf_rdfa_names(rdfa_document *document, const rdfa_scope *scope, const char *value,
                           bool allow_terms);

/* Return the namespace of a prefix from RDFa's initial context, or NULL if it is not there. */
const char *sheaf_rdfa_initial_prefix(sheaf_str prefix);

#endif
