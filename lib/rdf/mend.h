/*
 * Repairing terms so that strict RDF stores accept them.
 *
 * sheaf's own store keeps terms as they arrived, since IRIs identify items and are fetched. All RDF
 * output passes through here, and so does everything that enters the quad index. A term therefore
 * has the same spelling wherever it is published.
 */
#ifndef SHEAF_RDF_MEND_H
#define SHEAF_RDF_MEND_H

#include "base/arena.h"
#include "rdf/term.h"

/* Zero this before use. If `reporter` is set, it is warned of the first fault of each kind. */
typedef struct {
    const sheaf_reporter *reporter;
    const char *document; /* the name of the output, for warnings */
    bool has_warned_of_iri, has_warned_of_language, has_warned_of_datatype;
    sheaf_arena arena; /* holds the mended terms; its owner clears and frees it */
} sheaf_mender;

/* Check that a term needs no mending. */
bool sheaf_term_is_well_formed(const sheaf_term *term);

/*
 * Mend a term's IRI or datatype with sheaf_iri_mend(), and its language with sheaf_language_mend().
 * A literal whose datatype requires a language, but that has none, becomes a plain string. The
 * result points into `term`'s strings or the mender's arena.
 */
sheaf_term sheaf_mend_term(sheaf_mender *mender, sheaf_term term);

sheaf_statement sheaf_mend_statement(sheaf_mender *mender, const sheaf_statement *statement);

#endif
