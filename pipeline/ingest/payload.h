/* Reading the statements in an OAI-PMH record whose metadata (its payload) is RDF/XML or Atom. */
#ifndef SHEAF_PIPELINE_INGEST_PAYLOAD_H
#define SHEAF_PIPELINE_INGEST_PAYLOAD_H

#include "oai/reader.h"
#include "ore/map.h"

/* Tell whether a payload in this namespace may be a Resource Map. */
bool sheaf_payload_may_be_map(const char *ns);

/*
 * Read a record's statements into the empty `map`, and look for its aggregation. The map stays
 * empty if the payload is in another format. `base` and `reporter` may be NULL.
 */
SHEAF_CHECKED sheaf_status sheaf_payload_read(const sheaf_oai_record *record, const char *base,
                                              const sheaf_reporter *reporter, sheaf_ore_map *map,
                                              sheaf_error *error);

#endif
