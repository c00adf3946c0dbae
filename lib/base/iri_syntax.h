/*
 * The whole grammar of RFC 3987, which strict RDF stores enforce. base/iri.h asks only for a scheme
 * and no forbidden character, so that what comes in keeps its spelling.
 */
#ifndef SHEAF_BASE_IRI_SYNTAX_H
#define SHEAF_BASE_IRI_SYNTAX_H

#include "base/arena.h"

/* Check that `iri`, which must be followed by a NUL, is absolute and fits the grammar. */
bool sheaf_iri_is_well_formed(sheaf_str iri);

/*
 * Percent-encode each character that may not stand where it does. A well-formed IRI is returned
 * itself, not copied. A reference with no scheme gets "urn:sheaf:relative:" before it.
 */
const char *sheaf_iri_mend(sheaf_arena *arena, const char *iri);

#endif
