/* Language tags. XML accepts any xs:language, but RDF only tags that are well-formed by BCP 47. */
#ifndef SHEAF_RDF_LANGUAGE_H
#define SHEAF_RDF_LANGUAGE_H

#include "base/arena.h"

/*
 * Copy a tag into `arena`, trimmed and with "_" as "-". Returns NULL unless the result is an
 * xs:language.
 */
const char *sheaf_language_tidy(sheaf_arena *arena, const char *tag);

/* Check the tag against the grammar of RFC 5646, 2.1. Its subtags need not be registered. */
bool sheaf_language_is_well_formed(const char *tag);

/*
 * Make a tag well-formed, and so also an xs:language. "en_US" becomes "en-US". Misplaced subtags
 * are kept as private use: "en-US-GB" becomes "en-US-x-GB", and "e" becomes "und-x-e".
 *
 * Returns `tag` itself if it is well-formed, NULL if it is not a tag at all (such as "en, fr"), and
 * otherwise a string in `arena`.
 */
const char *sheaf_language_mend(sheaf_arena *arena, const char *tag);

#endif
