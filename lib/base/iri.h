/* Splitting, checking and resolving IRIs (RFC 3986 and 3987). Non-ASCII text is not encoded. */
#ifndef SHEAF_BASE_IRI_H
#define SHEAF_BASE_IRI_H

#include "base/arena.h"

/*
 * The parts of a reference. A part includes its delimiter ("http:", "//host", "?q", "#f"), and is
 * empty if absent.
 */
typedef struct {
    sheaf_str scheme, authority, path, query, fragment;
} sheaf_iri_parts;

/* Split a reference into parts, which point into it. */
sheaf_iri_parts sheaf_iri_split(const char *reference);

/* Return the length of the scheme with its colon, or 0 if there is none. */
size_t sheaf_iri_scheme_size(const char *reference);

bool sheaf_iri_has_scheme(const char *reference);

/* Check that a reference has no character that IRIs forbid. */
bool sheaf_iri_is_clean(sheaf_str reference);

/* Copy a reference into `arena`, trimmed and with forbidden characters percent-encoded. */
const char *sheaf_iri_clean(sheaf_arena *arena, sheaf_str reference);

/* Check that a reference has a scheme, and no character that IRIs forbid. */
bool sheaf_iri_is_valid(const char *reference);

/* Check that a reference is an http or https URL with a host. */
bool sheaf_iri_is_web(const char *reference);

/*
 * Resolve a reference against `base` (RFC 3986, 5.2), and percent-encode forbidden characters. A
 * reference with a scheme is not normalized, since RDF compares IRIs as strings. The result is in
 * `arena`. Returns NULL if the reference is relative and `base` is NULL.
 */
const char *sheaf_iri_resolve(sheaf_arena *arena, const char *base, sheaf_str reference);

/* Check whether two IRIs are equal apart from their fragments. */
bool sheaf_iri_is_same_page(const char *a, const char *b);

const char *sheaf_iri_without_fragment(sheaf_arena *arena, const char *iri);

/* Copy an IRI into `arena` without its "user:password@", so that it is safe to show and store. */
const char *sheaf_iri_without_credentials(sheaf_arena *arena, const char *iri);

/* Return the file: IRI for `path`, in `arena`, or NULL if the file does not exist. */
const char *sheaf_iri_of_path(sheaf_arena *arena, const char *path);

#endif
