/* Copies part of a document so that it stands alone, with every namespace it uses declared. */
#ifndef SHEAF_XML_EXCERPT_H
#define SHEAF_XML_EXCERPT_H

#include "base/name_stack.h"
#include "xml/events.h"
#include "xml/writer.h"

/* The most bindings that are repeated on each top element though it does not use them. */
#define SHEAF_EXCERPT_MAX_UNUSED 256

/* Starts zeroed. It must be given every start and end in the document, copied or not. */
typedef struct {
    bool keeps_unused; /* declares every binding in scope, after the attributes, as RDFa does */
    sheaf_arena names;
    sheaf_name_stack prefixes;
    SHEAF_VEC(struct sheaf_excerpt_binding {
        sheaf_xml_binding binding;
        bool inherited;
    })
    scope;                       /* beside `prefixes` */
    SHEAF_VEC(size_t) inherited; /* the positions in `scope` that the top element must declare */
    SHEAF_VEC(struct sheaf_excerpt_level {
        size_t bindings;
        sheaf_arena_position names;
    })
    levels;
    sheaf_xml_writer writer; /* its `out` is NULL while nothing is being copied */
    size_t first_level;
    size_t declare_at; /* where in `out` the top element takes more declarations */
} sheaf_excerpt;

void sheaf_excerpt_start(sheaf_excerpt *excerpt, const sheaf_xml_element *element);
void sheaf_excerpt_text(sheaf_excerpt *excerpt, sheaf_str text);
void sheaf_excerpt_aside(sheaf_excerpt *excerpt, const char *target, const char *text);

/* Binds a prefix as if the open element had, unless it is bound already or XML forbids it. */
void sheaf_excerpt_offer(sheaf_excerpt *excerpt, sheaf_xml_binding binding);

/* The end of the element that was open at sheaf_excerpt_copy() ends the copy. */
void sheaf_excerpt_end(sheaf_excerpt *excerpt);

/* Appends the rest of the open element's content to `out`. */
void sheaf_excerpt_copy(sheaf_excerpt *excerpt, sheaf_buf *out, sheaf_xml_style style);

bool sheaf_excerpt_is_copying(const sheaf_excerpt *excerpt);

/* How many of the copied elements are open. */
size_t sheaf_excerpt_depth(const sheaf_excerpt *excerpt);

void sheaf_excerpt_free(sheaf_excerpt *excerpt);

#endif
