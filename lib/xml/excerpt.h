/* Copying part of a document as standalone XML, with every namespace that it uses declared. */
#ifndef SHEAF_XML_EXCERPT_H
#define SHEAF_XML_EXCERPT_H

#include "base/name_stack.h"
#include "xml/events.h"
#include "xml/writer.h"

/* If more namespace bindings than this are in scope, `keeps_unused` has no effect. */
#define SHEAF_EXCERPT_MAX_UNUSED 256

/*
 * Zero this before use. Pass it every start and end event of the document, even while it is not
 * copying.
 */
typedef struct {
    bool keeps_unused; /* declare even unused bindings, after the attributes, as RDFa does */
    sheaf_arena names;
    sheaf_name_stack prefixes;
    SHEAF_VEC(struct sheaf_excerpt_binding {
        sheaf_xml_binding binding;
        bool inherited;
    })
    bindings_in_scope; /* parallel to `prefixes` */
    /* Indexes of the outer bindings that the top element must declare. */
    SHEAF_VEC(size_t) inherited;
    SHEAF_VEC(struct sheaf_excerpt_level {
        size_t bindings;
        sheaf_arena_position names;
    })
    levels;
    sheaf_xml_writer writer; /* its `out` is NULL while nothing is being copied */
    size_t first_level;
    size_t declare_at; /* the offset in `out` at which to add declarations to the top element */
} sheaf_excerpt;

/* Handle a start tag, and copy it if a copy is in progress. */
void sheaf_excerpt_start(sheaf_excerpt *excerpt, const sheaf_xml_element *element);

/* Copy text, if a copy is in progress. */
void sheaf_excerpt_text(sheaf_excerpt *excerpt, sheaf_str text);

/* Copy a processing instruction, or a comment if `target` is NULL, if a copy is in progress. */
void sheaf_excerpt_aside(sheaf_excerpt *excerpt, const char *target, const char *text);

/* Bind a prefix as if the open element had declared it, unless it is bound or XML forbids it. */
void sheaf_excerpt_offer(sheaf_excerpt *excerpt, sheaf_xml_binding binding);

/* Handle an end tag. A copy stops when the element that was open at sheaf_excerpt_copy() ends. */
void sheaf_excerpt_end(sheaf_excerpt *excerpt);

/* Start copying: append the rest of the open element's content to `out` as its events arrive. */
void sheaf_excerpt_copy(sheaf_excerpt *excerpt, sheaf_buf *out, sheaf_xml_style style);

bool sheaf_excerpt_is_copying(const sheaf_excerpt *excerpt);

/* Return the number of copied elements that are still open. */
size_t sheaf_excerpt_depth(const sheaf_excerpt *excerpt);

void sheaf_excerpt_free(sheaf_excerpt *excerpt);

#endif
