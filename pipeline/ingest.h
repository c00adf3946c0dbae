/* From OAI-PMH records and remote maps to gathered items. Each function needs a write transaction.
 */
#ifndef SHEAF_PIPELINE_INGEST_H
#define SHEAF_PIPELINE_INGEST_H

#include "oai/reader.h"
#include "pipeline/tally.h"

/* Set the first group of fields as needed, and zero the rest. */
typedef struct {
    sheaf_store *store;
    const sheaf_source *source;
    const char *name;      /* of the input, for messages */
    const char *prefix;    /* for records whose response names none */
    bool prefix_overrides; /* and for the others too */
    bool skips_records;    /* takes only the names of sets */
    const char *base;      /* for relative IRIs in maps */
    const sheaf_reporter *reporter;
    /* Reads the complete map at `url` into the empty `map`. NULL when there is no network. */
    sheaf_status (*fetch_map)(void *context, const char *url, sheaf_ore_map *map,
                              sheaf_error *error);
    void *context;

    sheaf_tally tally;
    bool saw_sets;
    uint64_t digest; /* of the identifiers and specs seen */
    sheaf_arena arena;
} sheaf_ingest;

/* Stores the records and the names of the sets in one response. Free `page` in any case. */
SHEAF_CHECKED sheaf_status sheaf_ingest_response(sheaf_ingest *ingest, sheaf_input *input,
                                                 sheaf_oai_page *page, sheaf_error *error);

/* Stores a crawled map, whose members are listed, under the IRI of its aggregation. */
SHEAF_CHECKED sheaf_status sheaf_ingest_map(sheaf_ingest *ingest, sheaf_ore_map *map,
                                            const char *media_type, sheaf_error *error);

/* Names the set that holds all of the source, unless it is a mirror and so has none. */
void sheaf_ingest_name_source(sheaf_ingest *ingest, const char *name);

void sheaf_ingest_free(sheaf_ingest *ingest);

#endif
