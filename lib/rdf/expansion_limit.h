/*
 * The expansion limit, which keeps the cost of reading RDF linear in the document's size. Every
 * syntax lets a document give a base, prefix or subject once and use it any number of times, so
 * without a limit the cost could be quadratic.
 */
#ifndef SHEAF_RDF_EXPANSION_LIMIT_H
#define SHEAF_RDF_EXPANSION_LIMIT_H

#include "rdf/reader.h"

/*
 * Call `read` under a new expansion limit, which its statements count towards too. Once the limit
 * is passed, the sink gets no more statements, `read` should soon return with any status, and the
 * result is SHEAF_LIMIT.
 */
SHEAF_CHECKED sheaf_status sheaf_rdf_read_within_expansion_limit(sheaf_rdf_reader *read,
                                                                 const sheaf_reading *reading,
                                                                 sheaf_error *error);

/* Count `bytes` towards the expansion limit. Returns false once the limit has been passed. */
bool sheaf_rdf_affords(const sheaf_reading *reading, size_t bytes);

/* Count the length of `text`, which may be NULL, as sheaf_rdf_affords() does. */
bool sheaf_rdf_affords_text(const sheaf_reading *reading, const char *text);

/* Count `bytes` as sheaf_rdf_affords() does, but return SHEAF_ENOUGH once past the limit. */
static inline sheaf_status rdf_spend(const sheaf_reading *reading, size_t bytes)
{
    return sheaf_rdf_affords(reading, bytes) ? SHEAF_OK : SHEAF_ENOUGH;
}

/*
 * Resolve a reference as sheaf_iri_resolve() does, counting it and `base` towards the expansion
 * limit. Also returns NULL once the limit has been passed.
 */
const char *sheaf_rdf_resolve(const sheaf_reading *reading, sheaf_arena *arena, const char *base,
                              sheaf_str reference);

/*
 * A wrapper for a sink other than the reading's own, so that its statements count towards the
 * reading's expansion limit too.
 */
typedef struct {
    const sheaf_reading *reading;
    sheaf_statement_sink sink;
} rdf_meter;

/* Return a sink that counts statements on their way to `meter->sink`. `meter` must outlive it. */
sheaf_statement_sink sheaf_rdf_meter_sink(rdf_meter *meter);

#endif
