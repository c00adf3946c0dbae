/* RDF/XML's reserved names, and its reader as an event handler for RDF/XML inside other XML. */
#ifndef SHEAF_RDF_RDFXML_RDFXML_H
#define SHEAF_RDF_RDFXML_RDFXML_H

#include "rdf/reader.h"
#include "xml/events.h"

/* The rdf: names that no node or property may have (RDF 1.1 XML Syntax, 7.2.2 to 7.2.4). */
#define RDFXML_SYNTAX_NAMES                                                                        \
    "RDF ID about parseType resource nodeID datatype aboutEach aboutEachPrefix bagID"

/* The event handler. It accepts several root elements in turn, which then share blank nodes. */
extern const sheaf_xml_handler sheaf_rdfxml_handler;

/*
 * Create the handler's context, which the caller frees with sheaf_rdfxml_free(). Both arguments
 * must outlive it, and `reading` must have an expansion limit (see rdf/expansion_limit.h).
 */
void *sheaf_rdfxml_new(const sheaf_reading *reading, sheaf_error *error);

void sheaf_rdfxml_free(void *context);

#endif
