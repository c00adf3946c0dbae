/* The lists that @inlist builds (RDFa Core 1.1, 7.5, steps 8 to 14). */
#ifndef SHEAF_RDF_RDFA_LISTS_H
#define SHEAF_RDF_RDFA_LISTS_H

#include "rdf/rdfa/names.h"

/* A subject's lists so far, one per predicate. They are allocated in the document's arena. */
typedef struct rdfa_lists rdfa_lists;

rdfa_lists *sheaf_rdfa_lists_new(rdfa_document *document);

/* Create the predicate's list if it has none, so that even an empty list is emitted. */
void sheaf_rdfa_lists_open(rdfa_document *document, rdfa_lists *lists, const char *predicate);

/*
 * Append a value to the predicate's list. Returns a pointer to the stored value, so that the caller
 * can fill it in later.
 */
sheaf_term *sheaf_rdfa_lists_add(rdfa_document *document, rdfa_lists *lists, const char *predicate,
                                 sheaf_term value);

/* Emit the lists as RDF collections that are values of `subject`. */
void sheaf_rdfa_lists_state(rdfa_document *document, const rdfa_lists *lists, sheaf_term subject);

#endif
