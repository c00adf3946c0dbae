/* Simple Dublin Core: a list of fields, converted to and from oai_dc records and RDF statements. */
#ifndef SHEAF_ORE_DC_H
#define SHEAF_ORE_DC_H

#include "rdf/graph.h"
#include "xml/parser.h"

enum {
    SHEAF_DC_ELEMENT_COUNT = 15
};

/* The names of the 15 elements in their customary order, from "title" to "rights". */
extern const char *const sheaf_dc_elements[SHEAF_DC_ELEMENT_COUNT];

typedef struct {
    /* An IRI: in dc: for the 15 elements, else in the element's own namespace. */
    const char *predicate;
    const char *value;
    const char *language; /* may be NULL */
} sheaf_dc_field;

/* A list of fields. Zero it before use. It owns their strings until it is cleared or freed. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(sheaf_dc_field) fields;
} sheaf_dc;

/* Add a field for `element`, which must be one of the 15. A blank value is ignored. */
void sheaf_dc_add(sheaf_dc *dc, const char *element, sheaf_str value, const char *language);

/* Return the name of a field's element, or NULL if it is not one of the 15. */
const char *sheaf_dc_element(const sheaf_dc_field *field);

/*
 * Return the element that a dc: or dcterms: property is or refines, or NULL. The result is static
 * or points into `predicate`.
 */
const char *sheaf_dc_reduce(const char *predicate);

/*
 * Return the index in sheaf_dc_elements of the element that `name` is or refines, or -1. Case is
 * ignored.
 */
int sheaf_dc_index(sheaf_str name, bool *is_refinement);

/*
 * Check whether `a` and `b` have the same values for all 15 elements, ignoring the style of line
 * ends and any white space around a value.
 */
bool sheaf_dc_agree(const sheaf_dc *a, const sheaf_dc *b, bool in_languages_too);

/* Return the first field of `element`, or NULL. The pointer is valid until `dc` next changes. */
const sheaf_dc_field *sheaf_dc_first(const sheaf_dc *dc, const char *element);

/* Parse an oai_dc record and add its fields. `parser_cache` is a parser to reuse, or NULL. */
SHEAF_CHECKED sheaf_status sheaf_dc_read(sheaf_dc *dc, sheaf_str xml,
                                         sheaf_xml_parser_cache *parser_cache, sheaf_error *error);

/* Turn each field that refines one of the 15 elements into that element. */
void sheaf_dc_simplify(sheaf_dc *dc);

/*
 * Explain why a well-formed record is invalid by oai_dc.xsd, or return NULL if it is valid. The
 * text is static or in `arena`.
 */
const char *sheaf_dc_fault(sheaf_str xml, sheaf_arena *arena);

/* Append a valid, self-contained oai_dc record of the fields that are among the 15 elements. */
void sheaf_dc_write(const sheaf_dc *dc, sheaf_buf *out);

/* Add the graph's dc: and dcterms: statements about `subject`, reduced to the 15 elements. */
void sheaf_dc_from_graph(sheaf_dc *dc, sheaf_graph *graph, sheaf_node subject);

/*
 * Send `sink` a statement about `subject` for each field, with the value as a literal. If
 * `link_licences` is set, a dc:rights that is a URL becomes a dcterms:license link instead.
 */
void sheaf_dc_state(const sheaf_dc *dc, sheaf_term subject, bool link_licences,
                    sheaf_statement_sink sink);

void sheaf_dc_clear(sheaf_dc *dc);
void sheaf_dc_free(sheaf_dc *dc);

#endif
