/*
 * Writing a graph into an HTML page as RDFa. The page shows the statements that are useful to a
 * reader, and the rest follow in hidden elements, so that it states exactly what the graph does.
 */
#ifndef SHEAF_PROVIDER_WEB_RDFA_VIEW_H
#define SHEAF_PROVIDER_WEB_RDFA_VIEW_H

#include "rdf/graph.h"
#include "xml/writer.h"

/* Set `html`, fill `graph`, and zero the rest. Freeing the view frees the graph too. */
typedef struct {
    sheaf_xml_writer *html;
    sheaf_graph graph;
    SHEAF_VEC(bool) is_written; /* indexed by the triple's number in `graph` */
    sheaf_arena arena;
} rdfa_view;

/* Declare the RDFa prefixes on the element just opened. The page's root element needs this. */
void sheaf_rdfa_view_declare_prefixes(sheaf_xml_writer *html);

/* Set `about` on the element just opened, making `subject` the subject of everything in it. */
void sheaf_rdfa_view_about(rdfa_view *view, sheaf_node subject);

/*
 * Write a triple visibly. Its subject must be the one set by sheaf_rdfa_view_about(). A resource is
 * shown as `label`, or as its IRI if that is NULL. It links to `href`; if that is NULL, it links to
 * itself if it is a web address. A triple number past the end of the graph writes nothing.
 */
void sheaf_rdfa_view_show(rdfa_view *view, size_t triple, const char *label, const char *href);

/* Write every triple that has not been shown, inside a hidden element. */
void sheaf_rdfa_view_hide_rest(rdfa_view *view);

void sheaf_rdfa_view_free(rdfa_view *view);

#endif
