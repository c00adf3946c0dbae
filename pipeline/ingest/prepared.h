/*
 * Parsing an OAI-PMH response and compressing its records ahead of storing them. This does not use
 * the store, so any thread may do it.
 */
#ifndef SHEAF_PIPELINE_INGEST_PREPARED_H
#define SHEAF_PIPELINE_INGEST_PREPARED_H

#include "base/wire.h"
#include "oai/reader.h"
#include "store/records/packer.h"

typedef struct {
    sheaf_oai_record record;
    sheaf_packed metadata; /* zeroed until sheaf_prepared_pack() fills it in */
} sheaf_prepared_record;

/* A response that has been parsed ahead. It starts zeroed, and can be reused. */
typedef struct {
    bool is_ready; /* if false, the response must be parsed as usual when it is stored */
    sheaf_oai_page page;
    SHEAF_VEC(sheaf_prepared_record) records;
    sheaf_arena arena;
} sheaf_prepared;

/*
 * Parse `response` into `prepared`. It becomes ready only if the response can be read, lists no
 * sets, and takes at most `most_bytes`, both as it is and once parsed.
 */
void sheaf_prepare(sheaf_prepared *prepared, sheaf_input *response, size_t most_bytes);

/* Compress the metadata of each record. Does nothing unless the response is ready. */
void sheaf_prepared_pack(sheaf_prepared *prepared, sheaf_packer *packer);

/*
 * Write or read `is_ready` and, if it is set, the page and its uncompressed records. Strings that
 * are read point into the wire's bytes.
 */
void sheaf_prepared_wire(sheaf_wire *wire, sheaf_prepared *prepared);

void sheaf_prepared_free(sheaf_prepared *prepared);

#endif
