/*
 * Making terms fit for a strict RDF store. The store keeps terms as they came, since IRIs identify
 * items and are fetched. All that leaves sheaf as RDF passes through here, and so does all that
 * enters the quad index. A term therefore has one spelling wherever it is published.
 */
#ifndef SHEAF_RDF_MEND_H
#define SHEAF_RDF_MEND_H

#include "base/arena.h"
#include "rdf/term.h"

/* Starts zeroed. With a reporter, it warns of the first fault of each kind. */
typedef struct {
    const sheaf_reporter *reporter;
    const char *document; /* names what is being written, in warnings */
    bool has_warned_of_iri, has_warned_of_language, has_warned_of_datatype;
    sheaf_arena arena; /* holds the mended terms; its owner clears and frees it */
} sheaf_mender;

bool sheaf_term_is_well_formed(const sheaf_term *term);

/*
 * Mend the term's IRI or datatype as sheaf_iri_mend() does, and its tag as sheaf_language_mend()
 * does. A literal whose datatype demands a tag, but that has none, becomes a plain string.
 */
sheaf_term sheaf_mend_term(sheaf_mender *mender, sheaf_term term);

sheaf_statement sheaf_mend_statement(sheaf_mender *mender, const sheaf_statement *statement);

#endif
