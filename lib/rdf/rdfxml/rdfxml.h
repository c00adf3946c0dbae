/* RDF/XML's own names, and its reader as a taker of events, for RDF/XML inside other XML. */
#ifndef SHEAF_RDF_RDFXML_RDFXML_H
#define SHEAF_RDF_RDFXML_RDFXML_H

#include "rdf/reader.h"
#include "xml/events.h"

/* 7.2.2 to 7.2.4: the names in RDF's namespace that neither a node nor a property can have. */
#define RDFXML_SYNTAX_NAMES                                                                        \
    "RDF ID about parseType resource nodeID datatype aboutEach aboutEachPrefix bagID"

/* It may be given several root elements in turn, which then share their blank nodes. */
extern const sheaf_xml_handler sheaf_rdfxml_handler;

/* The handler's context. Both arguments must outlive it, and the reading needs an allowance. */
void *sheaf_rdfxml_new(const sheaf_reading *reading, sheaf_error *error);
void sheaf_rdfxml_free(void *context);

#endif
