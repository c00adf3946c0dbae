/* The limits on input. docs/architecture.md lists them for users. */
#ifndef SHEAF_BASE_LIMITS_H
#define SHEAF_BASE_LIMITS_H

#include <stddef.h>
#include <stdint.h>

/* One record, CSV row, page of HTML or request body, after decompression. */
#define SHEAF_MAX_RECORD_MIB 64
#define SHEAF_MAX_RECORD_BYTES ((size_t)SHEAF_MAX_RECORD_MIB << 20)

#define SHEAF_MAX_RESPONSE_BYTES (UINT64_C(2) << 30)

/* A complete Resource Map, which at ten million members is several GiB. */
#define SHEAF_MAX_MAP_BYTES (UINT64_C(32) << 30)

/* A file in gzip or zstd, which is unpacked to a temporary one. */
#define SHEAF_MAX_UNPACKED_BYTES (UINT64_C(32) << 30)

/* What a document gives once, such as a base IRI, a reader may have to go over many times. */
#define SHEAF_REPETITION_FACTOR 256

static inline uint64_t sheaf_most_repeated(uint64_t document_bytes)
{
    return (UINT64_C(256) << 20) + SHEAF_REPETITION_FACTOR * document_bytes;
}

/* The name of an XML namespace, which each element in it stands for. */
#define SHEAF_MAX_NAMESPACE_BYTES 4096

#define SHEAF_MAX_NESTING 256
#define SHEAF_MAX_REDIRECTS 10

#endif
