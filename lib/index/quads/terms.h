/*
 * How the quad index stores RDF terms. A term has a key, which is a string of bytes, and a number,
 * which stands for it in the tables of quads. lib/sparql uses this header too.
 */
#ifndef SHEAF_INDEX_QUADS_TERMS_H
#define SHEAF_INDEX_QUADS_TERMS_H

#include "rdf/term.h"
#include "store/file/db.h"

/* Every stored term has a number below this limit. */
#define INDEX_TERM_LIMIT (INT64_C(1) << 31)

/*
 * Replace the contents of `key` with a term's key. Different spellings of a term get the same key:
 * the term is mended as rdf/mend.h describes, xsd:string is dropped, and a language tag gets its
 * conventional case.
 */
void sheaf_index_term_key(sheaf_term term, sheaf_buf *key);

/* Decode a key, which must be followed by a NUL. The term's strings point into the key. */
sheaf_term sheaf_index_term_from_key(sheaf_str key);

/* Hash a key. Every index has its own random seed, so that input cannot be crafted to collide. */
uint32_t sheaf_index_term_hash(uint64_t seed, sheaf_str key);

/* Read the index's seed for sheaf_index_term_hash(). */
uint64_t sheaf_index_term_seed(database *db);

/* Return the number of the term with this key and hash, or 0 if the index lacks it. */
int64_t sheaf_index_find_term(database *db, uint32_t hash, sheaf_str key);

#endif
