/* From the values of RDFa attributes to terms: RDFa Core 1.1, 7.4. */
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

/* What holds for a whole document. */
typedef struct {
    const sheaf_reading *reading;
    sheaf_statement_sink sink;
    rdfa_host host;
    bool is_1_0;
    bool has_guessed_prefix;
    int64_t blanks;
    sheaf_arena arena;
    sheaf_name_stack
        prefixes; /* in lower case, except in RDFa 1.0; each scope sees the lowest few */
    SHEAF_VEC(sheaf_xml_binding) bindings; /* beside `prefixes` */
    sheaf_table list_keys;
    SHEAF_VEC(struct rdfa_list *) lists; /* beside `list_keys` */
} rdfa_document;

void sheaf_rdfa_document_free(rdfa_document *document);

sheaf_term sheaf_rdfa_new_blank(rdfa_document *document);

/* What an element inherits. */
typedef struct {
    const char *base, *vocabulary;
    size_t prefix_count;
} rdfa_scope;

typedef struct {
    const char **at;
    size_t count;
} rdfa_iris;

/* Adds an element's xml:base, xmlns:* and prefix to the scope that it inherited. */
void sheaf_rdfa_enter(rdfa_document *document, rdfa_scope *scope, const sheaf_xml_element *element);

/* Each takes NULL for an absent attribute. A value that names nothing gives no term. */
sheaf_term sheaf_rdfa_link(rdfa_document *document, const rdfa_scope *scope, const char *value);
sheaf_term sheaf_rdfa_resource(rdfa_document *document, const rdfa_scope *scope, const char *value);
rdfa_iris sheaf_rdfa_names(rdfa_document *document, const rdfa_scope *scope, const char *value,
                           bool allow_terms);

/* The namespace of a prefix that needs no declaration, or NULL. */
const char *sheaf_rdfa_initial_prefix(sheaf_str prefix);

#endif
