/* The RDFa processor, as a handler of markup events from either parser. */
#ifndef SHEAF_RDF_RDFA_PROCESSOR_H
#define SHEAF_RDF_RDFA_PROCESSOR_H

#include "rdf/rdfa/names.h"

typedef struct rdfa_processor rdfa_processor;

/* `document` must outlive the processor. */
rdfa_processor *sheaf_rdfa_new(rdfa_document *document, const char *base);
void sheaf_rdfa_free(rdfa_processor *processor);

/* Its context is a processor. */
extern const sheaf_xml_handler sheaf_rdfa_handler;

#endif
