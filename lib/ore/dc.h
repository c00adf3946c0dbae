/* Simple Dublin Core: as fields, as an oai_dc record and as statements. */
#ifndef SHEAF_ORE_DC_H
#define SHEAF_ORE_DC_H

#include "rdf/graph.h"
#include "xml/parser.h"

enum {
    SHEAF_DC_ELEMENT_COUNT = 15
};

/* In the customary order, from "title" to "rights". */
extern const char *const sheaf_dc_elements[SHEAF_DC_ELEMENT_COUNT];

typedef struct {
    const char *predicate; /* an IRI: dc: for the 15 elements, else the element's own */
    const char *value;
    const char *language; /* may be NULL */
} sheaf_dc_field;

/* Starts zeroed, and owns its strings. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(sheaf_dc_field) fields;
} sheaf_dc;

/* `element` is one of the 15. A blank value is left out. */
void sheaf_dc_add(sheaf_dc *dc, const char *element, sheaf_str value, const char *language);

/* Which of the 15 a field is, or NULL. */
const char *sheaf_dc_element(const sheaf_dc_field *field);

/* Which of the 15 a property of dc: or dcterms: is or refines, or NULL. */
const char *sheaf_dc_reduce(const char *predicate);

/* The index of the element that a name in any case is or refines, or -1. */
int sheaf_dc_index(sheaf_str name, bool *is_refinement);

/*
 * Whether each of the 15 has the same values in both, apart from line ends and space around them.
 */
bool sheaf_dc_agree(const sheaf_dc *a, const sheaf_dc *b, bool in_languages_too);

/* The first field of that element, or NULL. */
const sheaf_dc_field *sheaf_dc_first(const sheaf_dc *dc, const char *element);

/* Adds the fields of an oai_dc record. `spare` may be NULL. */
SHEAF_CHECKED sheaf_status sheaf_dc_read(sheaf_dc *dc, sheaf_str xml, sheaf_xml_spare *spare,
                                         sheaf_error *error);

/* Turn each field that refines one of the 15 elements into that element. */
void sheaf_dc_simplify(sheaf_dc *dc);

/* Say why a well-formed record breaks oai_dc.xsd, or return NULL. The text may be in the arena. */
const char *sheaf_dc_fault(sheaf_str xml, sheaf_arena *arena);

/* Append a valid, self-contained oai_dc record of the fields that are among the 15 elements. */
void sheaf_dc_write(const sheaf_dc *dc, sheaf_buf *out);

/* Adds what a graph says of `subject` in dc: and dcterms:, reduced to the 15 elements. */
void sheaf_dc_from_graph(sheaf_dc *dc, sheaf_graph *graph, sheaf_node subject);

/*
 * One literal for each field. With `link_licences`, rights that are a URL become dcterms:license.
 */
void sheaf_dc_state(const sheaf_dc *dc, sheaf_term subject, bool link_licences,
                    sheaf_statement_sink sink);

void sheaf_dc_clear(sheaf_dc *dc);
void sheaf_dc_free(sheaf_dc *dc);

#endif
