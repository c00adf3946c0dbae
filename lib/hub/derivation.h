/*
 * How a mapped or enriched record came about. Its `derivation` has the prefix of the original, and
 * then a line for each step that made or changed something.
 */
#ifndef SHEAF_HUB_DERIVATION_H
#define SHEAF_HUB_DERIVATION_H

#include "hub/hub.h"

/* What users call SHEAF_FORMAT_BYTES. */
#define SHEAF_PREFIX_OF_BYTES "json"

/* Return the format of the original that a derivation starts from, or 0. */
int64_t sheaf_derivation_basis(const sheaf_hub *hub, const char *derivation);

/*
 * State a derivation of `subject` in PROV-O. The original and the steps get IRIs on the item's
 * page.
 */
void sheaf_derivation_state(const sheaf_place *place, const char *prefix, const char *derivation,
                            const char *subject, sheaf_statement_sink sink);

/* Append an OAI-PMH about element that states the derivation of the item's record. */
void sheaf_derivation_write_about(const sheaf_hub *hub, const sheaf_item *item, int64_t format,
                                  const char *derivation, sheaf_buf *about);

#endif
