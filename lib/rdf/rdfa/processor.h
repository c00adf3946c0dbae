/* The RDFa processor, which handles markup events from the XML or the HTML parser. */
#ifndef SHEAF_RDF_RDFA_PROCESSOR_H
#define SHEAF_RDF_RDFA_PROCESSOR_H

#include "rdf/rdfa/names.h"

typedef struct rdfa_processor rdfa_processor;

/*
 * Create a processor, which the caller frees with sheaf_rdfa_free(). Both arguments must outlive
 * it.
 */
rdfa_processor *sheaf_rdfa_new(rdfa_document *document, const char *base);

void sheaf_rdfa_free(rdfa_processor *processor);

/* The event handler. Pass an rdfa_processor as its context. */
extern const sheaf_xml_handler sheaf_rdfa_handler;

#endif
