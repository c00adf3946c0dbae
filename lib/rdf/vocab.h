/* The namespaces that sheaf knows by name. Write a term as ORE "aggregates". */
#ifndef SHEAF_RDF_VOCAB_H
#define SHEAF_RDF_VOCAB_H

#include "base/str.h"

#include <stddef.h>

#define RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define RDFS "http://www.w3.org/2000/01/rdf-schema#"
#define XSD "http://www.w3.org/2001/XMLSchema#"
#define DC "http://purl.org/dc/elements/1.1/"
#define DCTERMS "http://purl.org/dc/terms/"
#define EDM "http://www.europeana.eu/schemas/edm/"
#define PROV "http://www.w3.org/ns/prov#"
#define FOAF "http://xmlns.com/foaf/0.1/"
#define ORE "http://www.openarchives.org/ore/terms/"
#define IANA "http://www.iana.org/assignments/relation/"

/* Namespaces of XML elements. */
#define SHEAF_NS_ATOM "http://www.w3.org/2005/Atom"
#define SHEAF_NS_OREATOM "http://www.openarchives.org/ore/atom/"

typedef struct {
    const char *prefix, *ns;
    size_t ns_size;
} sheaf_prefix;

/* Expand a string literal to the `ns` and `ns_size` fields of a sheaf_prefix. */
#define SHEAF_SIZED(ns) (ns), sizeof(ns) - 1

/* The prefixes that the writers declare. The last entry has a NULL prefix. */
extern const sheaf_prefix sheaf_prefixes[];

/*
 * Return the prefix from sheaf_prefixes that abbreviates `iri`, and point `*name` at the local name
 * in `iri`. Returns NULL if there is no such prefix, or the local name is not a plain word.
 */
const char *sheaf_prefix_of(sheaf_str iri, const char **name);

#endif
