#include "rdf/vocab.h"

const sheaf_prefix sheaf_prefixes[] = {
    {"ore", SHEAF_SIZED(ORE)},   {"dc", SHEAF_SIZED(DC)},   {"dcterms", SHEAF_SIZED(DCTERMS)},
    {"iana", SHEAF_SIZED(IANA)}, {"rdf", SHEAF_SIZED(RDF)}, {"foaf", SHEAF_SIZED(FOAF)},
    {"xsd", SHEAF_SIZED(XSD)},   {NULL, NULL, 0},
};

const char *sheaf_prefix_of(sheaf_str iri, const char **name)
{
    size_t size = iri.size;
    while (size && (sheaf_is_alnum(iri.at[size - 1]) || iri.at[size - 1] == '_'))
        size--;
    if (size == iri.size || iri.at[size] == '_' || iri.at[size] <= '9')
        return NULL;
    for (const sheaf_prefix *known = sheaf_prefixes; known->prefix; known++) {
        if (known->ns_size == size && memcmp(known->ns, iri.at, size) == 0) {
            *name = iri.at + size;
            return known->prefix;
        }
    }
    return NULL;
}
