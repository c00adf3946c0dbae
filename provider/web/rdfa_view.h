/*
 * Puts a graph into HTML as RDFa. A page shows the statements that suit a reader, and the rest
 * follow unseen, so the page says exactly what the graph does.
 */
#ifndef SHEAF_PROVIDER_WEB_RDFA_VIEW_H
#define SHEAF_PROVIDER_WEB_RDFA_VIEW_H

#include "rdf/graph.h"
#include "xml/writer.h"

/* Set `html`, fill `graph`, and zero the rest. The page's root must declare the prefixes. */
typedef struct {
    sheaf_xml_writer *html;
    sheaf_graph graph;
    SHEAF_VEC(bool) is_written; /* by triple */
    sheaf_arena arena;
} rdfa_view;

void sheaf_rdfa_view_declare_prefixes(sheaf_xml_writer *html);

/* Makes the element that has just been opened set the subject for all that it holds. */
void sheaf_rdfa_view_about(rdfa_view *view, sheaf_node subject);

/*
 * Writes a triple whose subject is the one that is set. A resource is shown as `label`, or else its
 * IRI, and leads to `href`, or else to itself if it is on the web. Both may be NULL.
 */
void sheaf_rdfa_view_show(rdfa_view *view, size_t triple, const char *label, const char *href);

/* Writes every triple that has not been shown. */
void sheaf_rdfa_view_hide_rest(rdfa_view *view);

void sheaf_rdfa_view_free(rdfa_view *view);

#endif
