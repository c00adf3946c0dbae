/*
 * A response that is parsed and compressed before its turn. That needs no store, so any thread may
 * do it.
 */
#ifndef SHEAF_PIPELINE_INGEST_PREPARED_H
#define SHEAF_PIPELINE_INGEST_PREPARED_H

#include "base/wire.h"
#include "oai/reader.h"
#include "store/records/packer.h"

typedef struct {
    sheaf_oai_record record;
    sheaf_packed metadata; /* zeroed until it is packed */
} sheaf_prepared_record;

/* Starts zeroed, and may be used again. */
typedef struct {
    bool is_ready; /* else the response is to be read as usual */
    sheaf_oai_page page;
    SHEAF_VEC(sheaf_prepared_record) records;
    sheaf_arena arena;
} sheaf_prepared;

/* Only a page of records that can be read, and takes at most so many bytes, becomes ready. */
void sheaf_prepare(sheaf_prepared *prepared, sheaf_input *response, size_t most_bytes);

/* Compresses the records of one that is ready. */
void sheaf_prepared_pack(sheaf_prepared *prepared, sheaf_packer *packer);

/* Whether it is ready, and if so its page and records, uncompressed. */
void sheaf_prepared_wire(sheaf_wire *wire, sheaf_prepared *prepared);

void sheaf_prepared_free(sheaf_prepared *prepared);

#endif
