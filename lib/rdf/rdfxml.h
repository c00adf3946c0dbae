/* The RDF/XML reader as a taker of events, for RDF/XML that lies inside other XML. */
#ifndef SHEAF_RDF_RDFXML_H
#define SHEAF_RDF_RDFXML_H

#include "rdf/reader.h"
#include "xml/events.h"

/* It may be given several root elements in turn, which then share their blank nodes. */
extern const sheaf_xml_handler sheaf_rdfxml_handler;

/* The handler's context. Both arguments must outlive it. */
void *sheaf_rdfxml_new(const sheaf_reading *reading, sheaf_error *error);
void sheaf_rdfxml_free(void *context);

#endif
