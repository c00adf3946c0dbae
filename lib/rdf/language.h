/* Language tags. XML takes any xs:language, but RDF only those that BCP 47 calls well-formed. */
#ifndef SHEAF_RDF_LANGUAGE_H
#define SHEAF_RDF_LANGUAGE_H

#include "base/arena.h"

/* Trim the tag and turn "_" into "-". Returns NULL unless the result is an xs:language. */
const char *sheaf_language_tidy(sheaf_arena *arena, const char *tag);

/* Check the tag against the grammar of RFC 5646, 2.1. Its subtags need not be registered. */
bool sheaf_language_is_well_formed(const char *tag);

/*
 * Make a tag that is well-formed, and so also an xs:language. "en_US" becomes "en-US". Subtags that
 * are out of place are kept as private use: "en-US-GB" becomes "en-US-x-GB", and "e" "und-x-e".
 * A well-formed tag is returned itself. Returns NULL for what is no tag at all, such as "en, fr".
 */
const char *sheaf_language_mend(sheaf_arena *arena, const char *tag);

#endif
