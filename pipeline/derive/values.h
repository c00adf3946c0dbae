/*
 * Normalising single values, such as dates and licences. No function here guesses: a value that
 * could mean two things is treated as not understood. Returned strings are allocated in `arena`.
 */
#ifndef SHEAF_PIPELINE_DERIVE_VALUES_H
#define SHEAF_PIPELINE_DERIVE_VALUES_H

#include "base/table.h"

/* Convert a date to the Extended Date/Time Format. Returns NULL if it is not understood. */
const char *sheaf_edtf_of(const char *text, sheaf_arena *arena);

/*
 * Return the Creative Commons or RightsStatements.org IRI that `text` names, or NULL. `*is_all` is
 * set to whether the text says nothing else, so that the IRI can replace it.
 */
const char *sheaf_licence_of(const char *text, bool *is_all, sheaf_arena *arena);

/* Return the IRI of a DOI, a handle or an ORCID iD, or NULL if `text` is none of these. */
const char *sheaf_identifier_iri(const char *text, sheaf_arena *arena);

/*
 * Return `text` trimmed, in Unicode NFC, and with each run of white space turned into one space.
 * With `has_markup`, HTML tags are removed and entities decoded. Never returns NULL.
 */
const char *sheaf_tidied(sheaf_str text, bool has_markup, sheaf_arena *arena);

/* A table of languages. It starts zeroed, and is loaded from iso-codes on first use. */
typedef struct {
    sheaf_table names;
    SHEAF_VEC(struct sheaf_language {
        char code[4];
        bool is_group; /* a group of languages, whose code is in ISO 639-2 but not in ISO 639-3 */
    })
    by_name;
} sheaf_languages;

/*
 * Look up a language by its code, tag or English name. `*language` is set to NULL if it is unknown,
 * and otherwise lives as long as `languages`. Fails if the files of iso-codes cannot be read.
 */
SHEAF_CHECKED sheaf_status sheaf_language_of(sheaf_languages *languages, const char *text,
                                             const struct sheaf_language **language,
                                             sheaf_error *error);
void sheaf_languages_free(sheaf_languages *languages);

#endif
