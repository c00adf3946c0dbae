/* The limits on input. docs/architecture.md lists them for users. */
#ifndef SHEAF_BASE_LIMITS_H
#define SHEAF_BASE_LIMITS_H

#include <stddef.h>
#include <stdint.h>

/* The size of a record, CSV row, HTML page or request body, after decompression. */
#define SHEAF_MAX_RECORD_MIB 64

#define SHEAF_MAX_RECORD_BYTES ((size_t)SHEAF_MAX_RECORD_MIB << 20)

#define SHEAF_MAX_RESPONSE_BYTES (UINT64_C(2) << 30)

/* The size of a complete Resource Map, which is several GiB at ten million members. */
#define SHEAF_MAX_MAP_BYTES (UINT64_C(32) << 30)

/* The decompressed size of a gzip or zstd file, which is written to a temporary file. */
#define SHEAF_MAX_UNPACKED_BYTES (UINT64_C(32) << 30)

/*
 * A document can state something once, such as a base IRI, that a reader must then process many
 * times. sheaf_most_repeated() limits the total to 256 MiB plus this multiple of its size.
 */
#define SHEAF_REPETITION_FACTOR 256

static inline uint64_t sheaf_most_repeated(uint64_t document_bytes)
{
    return (UINT64_C(256) << 20) + SHEAF_REPETITION_FACTOR * document_bytes;
}

/* The length of an XML namespace name, which is repeated for every element in the namespace. */
#define SHEAF_MAX_NAMESPACE_BYTES 4096

#define SHEAF_MAX_NESTING 256
#define SHEAF_MAX_REDIRECTS 10

#endif
