/*
 * Each syntax lets a document give a base, a prefix or a subject once and use it any number of
 * times, so reading could take the square of its size. An allowance keeps that linear.
 */
#ifndef SHEAF_RDF_EXPANSION_LIMIT_H
#define SHEAF_RDF_EXPANSION_LIMIT_H

#include "rdf/reader.h"

/*
 * Calls `read` with an allowance, which statements draw on too. Once it is spent, the sink gets no
 * more, `read` should end soon with any status, and the result is SHEAF_LIMIT.
 */
SHEAF_CHECKED sheaf_status sheaf_rdf_read_within_expansion_limit(sheaf_rdf_reader *read,
                                                                 const sheaf_reading *reading,
                                                                 sheaf_error *error);

/* Each draws on the allowance, and tells whether it has sufficed so far. `text` may be NULL. */
bool sheaf_rdf_affords(const sheaf_reading *reading, size_t bytes);
bool sheaf_rdf_affords_text(const sheaf_reading *reading, const char *text);

/* The same as a status for a handler: SHEAF_ENOUGH once it is spent. */
static inline sheaf_status rdf_spend(const sheaf_reading *reading, size_t bytes)
{
    return sheaf_rdf_affords(reading, bytes) ? SHEAF_OK : SHEAF_ENOUGH;
}

/* As sheaf_iri_resolve(), and NULL too once the allowance is spent. */
const char *sheaf_rdf_resolve(const sheaf_reading *reading, sheaf_arena *arena, const char *base,
                              sheaf_str reference);

/* Has the statements for another sink than the reading's draw on its allowance. */
typedef struct {
    const sheaf_reading *reading;
    sheaf_statement_sink sink;
} rdf_meter;

sheaf_statement_sink sheaf_rdf_meter_sink(rdf_meter *meter);

#endif
