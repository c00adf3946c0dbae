/*
 * Checking IRIs against the full grammar of RFC 3987, which strict RDF stores enforce. base/iri.h
 * requires only a scheme and no forbidden character, so that incoming IRIs keep their spelling.
 */
#ifndef SHEAF_BASE_IRI_SYNTAX_H
#define SHEAF_BASE_IRI_SYNTAX_H

#include "base/arena.h"

/* Check that `iri`, which must be followed by a NUL, is absolute and fits the grammar. */
bool sheaf_iri_is_well_formed(sheaf_str iri);

/*
 * Percent-encode every character that the grammar does not allow in its position. A reference with
 * no scheme gets the prefix "urn:sheaf:relative:". Returns `iri` itself if it is well formed, else
 * a string in `arena`.
 */
const char *sheaf_iri_mend(sheaf_arena *arena, const char *iri);

#endif
