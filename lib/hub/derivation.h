/*
 * How a mapped or enriched record came about. Its `derivation` has the prefix of the original, and
 * then a line for each step that made or changed something.
 */
#ifndef SHEAF_HUB_DERIVATION_H
#define SHEAF_HUB_DERIVATION_H

#include "hub/hub.h"

/* What users call SHEAF_FORMAT_BYTES. */
#define SHEAF_PREFIX_OF_BYTES "json"

/* The original's format, or 0. */
int64_t sheaf_derivation_basis(const sheaf_hub *hub, const char *derivation);

/*
 * States it in PROV-O, of `subject`. The original and the steps get addresses on the item's page.
 */
void sheaf_derivation_state(const sheaf_place *place, const char *prefix, const char *derivation,
                            const char *subject, sheaf_statement_sink sink);

/* Appends an OAI-PMH about element that says so of the item's record. */
void sheaf_derivation_write_about(const sheaf_hub *hub, const sheaf_item *item, int64_t format,
                                  const char *derivation, sheaf_buf *about);

#endif
