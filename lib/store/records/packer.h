/* Compressing records as the store keeps them. This needs no store, so any thread may do it. */
#ifndef SHEAF_STORE_RECORDS_PACKER_H
#define SHEAF_STORE_RECORDS_PACKER_H

#include "store/store.h"

/*
 * How a record is compressed. Any higher value means zstd with the dictionary of that id. The
 * values are part of the file format.
 */
enum {
    SHEAF_CODEC_PLAIN = 0,
    SHEAF_CODEC_ZSTD = 1
};

typedef struct {
    int64_t codec;
    sheaf_str bytes;
    uint64_t fingerprint; /* of the packer's dictionary; 0 if this was read from the store */
} sheaf_packed;

/* A compressor. Start it zeroed, and it then has no dictionary. */
typedef struct {
    int64_t dictionary;   /* the dictionary's id, or 0 */
    uint64_t fingerprint; /* a hash of the dictionary, since a restore may reuse an id */
    struct ZSTD_CCtx_s *zstd;
    struct ZSTD_CDict_s *digest;
    sheaf_buf room;
} sheaf_packer;

/* Give the packer a dictionary. Its bytes are copied. */
void sheaf_packer_use(sheaf_packer *packer, int64_t id, sheaf_str dictionary);

/* Compress a record. The result lives until the next call. */
sheaf_packed sheaf_pack(sheaf_packer *packer, sheaf_str body);

/* Free what the packer holds, leaving it empty and usable. */
void sheaf_packer_free(sheaf_packer *packer);

/*
 * Read the latest dictionary for a source's XML in a format. Returns its id, or 0 if there is none.
 */
int64_t sheaf_store_dictionary(sheaf_store *store, int64_t source, int64_t format,
                               sheaf_buf *dictionary);

#endif
