/* Compressing records as the store keeps them. This needs no store, so any thread may do it. */
#ifndef SHEAF_STORE_RECORDS_PACKER_H
#define SHEAF_STORE_RECORDS_PACKER_H

#include "store/store.h"

/* The values are part of the file format. Any higher one is zstd with the dictionary of that id. */
enum {
    SHEAF_CODEC_PLAIN = 0,
    SHEAF_CODEC_ZSTD = 1
};

typedef struct {
    int64_t codec;
    sheaf_str bytes;
    uint64_t fingerprint; /* the packer's; 0 when it was read from the store */
} sheaf_packed;

/* Starts zeroed, and then has no dictionary. */
typedef struct {
    int64_t dictionary;   /* its id, or 0 */
    uint64_t fingerprint; /* of its bytes, since an id can be used again after a restore */
    struct ZSTD_CCtx_s *zstd;
    struct ZSTD_CDict_s *digest;
    sheaf_buf room;
} sheaf_packer;

/* The dictionary's bytes are copied. */
void sheaf_packer_use(sheaf_packer *packer, int64_t id, sheaf_str dictionary);

/* The result lives until the next call. */
sheaf_packed sheaf_pack(sheaf_packer *packer, sheaf_str body);

/* Leaves the packer empty and usable. */
void sheaf_packer_free(sheaf_packer *packer);

/* Reads the latest dictionary for a source's XML in a format. Returns its id, or 0. */
int64_t sheaf_store_dictionary(sheaf_store *store, int64_t source, int64_t format,
                               sheaf_buf *dictionary);

#endif
