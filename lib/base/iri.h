/* IRIs by RFC 3986 and 3987. Characters beyond ASCII stay as they are. */
#ifndef SHEAF_BASE_IRI_H
#define SHEAF_BASE_IRI_H

#include "base/arena.h"

/* Slices of one reference. Each keeps its delimiter ("http:", "//host", "?q", "#f") or is empty. */
typedef struct {
    sheaf_str scheme, authority, path, query, fragment;
} sheaf_iri_parts;

sheaf_iri_parts sheaf_iri_split(const char *reference);

/* Measure the scheme with its colon. Returns 0 if there is none. */
size_t sheaf_iri_scheme_size(const char *reference);

bool sheaf_iri_has_scheme(const char *reference);

/* Whether it has no character that an IRI forbids. */
bool sheaf_iri_is_clean(sheaf_str reference);

/* The reference trimmed, with forbidden characters percent-encoded. */
const char *sheaf_iri_clean(sheaf_arena *arena, sheaf_str reference);

/* Whether it has a scheme, and no character that an IRI forbids. */
bool sheaf_iri_is_valid(const char *reference);

/* Whether it is an http or https address with a host. */
bool sheaf_iri_is_web(const char *reference);

/*
 * The reference made absolute (RFC 3986, 5.2), with forbidden characters percent-encoded. One that
 * has a scheme keeps its spelling, since RDF compares IRIs as strings. NULL when the reference is
 * relative and `base` is NULL.
 */
const char *sheaf_iri_resolve(sheaf_arena *arena, const char *base, sheaf_str reference);

/* Whether the two differ in no more than their fragments. */
bool sheaf_iri_is_same_page(const char *a, const char *b);

const char *sheaf_iri_without_fragment(sheaf_arena *arena, const char *iri);

/* The IRI without "user:password@", as it may be shown and stored. */
const char *sheaf_iri_without_credentials(sheaf_arena *arena, const char *iri);

/* The file: IRI of an existing file, or NULL. */
const char *sheaf_iri_of_path(sheaf_arena *arena, const char *path);

#endif
