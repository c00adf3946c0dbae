/*
 * RDF terms as the quad index keeps them: each has one key, and a number. Shared with lib/sparql.
 */
#ifndef SHEAF_INDEX_QUADS_TERMS_H
#define SHEAF_INDEX_QUADS_TERMS_H

#include "rdf/term.h"
#include "store/file/db.h"

/* The numbers of stored terms lie below this. */
#define INDEX_TERM_LIMIT (INT64_C(1) << 31)

/*
 * Replaces `key`. Spellings of one term get one key: it is mended as rdf/mend.h describes,
 * xsd:string is dropped, and tags get their usual case.
 */
void sheaf_index_term_key(sheaf_term term, sheaf_buf *key);

/* The term borrows from the key, which must be followed by a NUL. */
sheaf_term sheaf_index_term_in(sheaf_str key);

/* The seed is the index's own, so that no document can be made to collide. */
uint32_t sheaf_index_term_hash(uint64_t seed, sheaf_str key);

uint64_t sheaf_index_term_seed(database *db);

/* The term's number, or 0. */
int64_t sheaf_index_find_term(database *db, uint32_t hash, sheaf_str key);

#endif
