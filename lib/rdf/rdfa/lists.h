/* The lists that `inlist` builds: RDFa Core 1.1, 7.5, steps 8 to 14. */
#ifndef SHEAF_RDF_RDFA_LISTS_H
#define SHEAF_RDF_RDFA_LISTS_H

#include "rdf/rdfa/names.h"

/* The lists that one subject has so far. It lives in the document's arena. */
typedef struct rdfa_lists rdfa_lists;

rdfa_lists *sheaf_rdfa_lists_new(rdfa_document *document);

/* Makes sure that the predicate has a list, even if nothing is ever added. */
void sheaf_rdfa_lists_open(rdfa_document *document, rdfa_lists *lists, const char *predicate);

/* Returns the value's place, so that one which is not yet known can be filled in later. */
sheaf_term *sheaf_rdfa_lists_add(rdfa_document *document, rdfa_lists *lists, const char *predicate,
                                 sheaf_term value);

void sheaf_rdfa_lists_state(rdfa_document *document, const rdfa_lists *lists, sheaf_term subject);

#endif
