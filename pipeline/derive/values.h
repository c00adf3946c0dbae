/* Understanding single values. Where one could mean two things, none of these guesses. */
#ifndef SHEAF_PIPELINE_DERIVE_VALUES_H
#define SHEAF_PIPELINE_DERIVE_VALUES_H

#include "base/table.h"

/* Each result is in the arena, or is NULL for a value that is not understood. */

/* In the Extended Date/Time Format. */
const char *sheaf_edtf_of(const char *text, sheaf_arena *arena);

/*
 * A Creative Commons or RightsStatements.org IRI. `is_all` tells whether the text says no more than
 * that.
 */
const char *sheaf_licence_of(const char *text, bool *is_all, sheaf_arena *arena);

/* The IRI of a DOI, a handle or an ORCID iD. */
const char *sheaf_identifier_iri(const char *text, sheaf_arena *arena);

/*
 * Without HTML's tags and entities if it `has_markup`, in NFC, and with single spaces. Never NULL.
 */
const char *sheaf_tidied(sheaf_str text, bool has_markup, sheaf_arena *arena);

/* Starts zeroed, and reads the files of iso-codes when it is first used. */
typedef struct {
    sheaf_table names;
    SHEAF_VEC(struct sheaf_language {
        char code[4];
        bool is_group;
    })
    by_name;
} sheaf_languages;

/*
 * Sets `*language` from a code, a tag or an English name; or to NULL. A group has no code in ISO
 * 639-3.
 */
SHEAF_CHECKED sheaf_status sheaf_language_of(sheaf_languages *languages, const char *text,
                                             const struct sheaf_language **language,
                                             sheaf_error *error);
void sheaf_languages_free(sheaf_languages *languages);

#endif
