#include "rdf/vocab.h"

#include "base/str.h"

const sheaf_prefix sheaf_prefixes[] = {
    {"ore", ORE}, {"dc", DC},     {"dcterms", DCTERMS}, {"iana", IANA},
    {"rdf", RDF}, {"foaf", FOAF}, {"xsd", XSD},         {NULL, NULL},
};

const char *sheaf_prefix_of(const char *iri, const char **name)
{
    for (const sheaf_prefix *known = sheaf_prefixes; known->prefix; known++) {
        const char *rest = sheaf_after(iri, known->ns);
        if (rest && sheaf_one_of(*rest, SHEAF_LETTERS) && sheaf_made_of(rest, SHEAF_ALNUM "_")) {
            *name = rest;
            return known->prefix;
        }
    }
    return NULL;
}
