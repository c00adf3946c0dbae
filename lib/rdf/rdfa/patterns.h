/* Property copying, with rdfa:copy and rdfa:Pattern: HTML+RDFa 1.1, 3.5. */
#ifndef SHEAF_RDF_RDFA_PATTERNS_H
#define SHEAF_RDF_RDFA_PATTERNS_H

#include "base/status.h"
#include "rdf/graph.h"
#include "xml/events.h"

/*
 * Check whether an element might produce an rdfa:copy. A page with no such element need not be held
 * in a graph.
 */
bool sheaf_rdfa_may_copy(const sheaf_xml_element *element);

/*
 * Send a whole page's statements to `sink`, replacing each reference to a pattern with the
 * pattern's properties.
 */
SHEAF_CHECKED sheaf_status sheaf_rdfa_copy_patterns(sheaf_graph *graph, sheaf_statement_sink sink,
                                                    sheaf_error *error);

#endif
