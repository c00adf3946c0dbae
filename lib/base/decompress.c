#include "base/decompress.h"

#include "base/file.h"
#include "base/limits.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

enum {
    CHUNK_SIZE = 1 << 16,
    MOST_LAYERS = 3 /* a .gz that a web server has compressed again has two */
};

typedef struct {
    z_stream gzip;
    ZSTD_DCtx *zstd; /* NULL for gzip */
    bool is_between_frames;
    uint64_t most_bytes;
} decoder;

/* Decompress part of `in` into `out`. Returns a description of the error, or NULL. */
static const char *decode(decoder *d, ZSTD_inBuffer *in, ZSTD_outBuffer *out)
{
    const unsigned char *bytes = in->src;
    if (d->zstd) {
        size_t before = in->pos;
        size_t result = ZSTD_decompressStream(d->zstd, out, in);
        if (in->pos > before || out->pos)
            d->is_between_frames = !result;
        return ZSTD_isError(result) ? ZSTD_getErrorName(result) : NULL;
    }
    /* Tapes and some downloads pad a file with zeroes. */
    while (d->is_between_frames && in->pos < in->size && !bytes[in->pos])
        in->pos++;
    if (d->is_between_frames && (in->pos == in->size || inflateReset(&d->gzip)))
        return NULL;
    d->gzip.next_in = bytes + in->pos;
    d->gzip.avail_in = (uInt)(in->size - in->pos);
    d->gzip.next_out = out->dst;
    d->gzip.avail_out = (uInt)out->size;
    int result = inflate(&d->gzip, Z_NO_FLUSH);
    in->pos = in->size - d->gzip.avail_in;
    out->pos = out->size - d->gzip.avail_out;
    d->is_between_frames = result == Z_STREAM_END;
    if (result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR)
        return NULL;
    return d->gzip.msg ? d->gzip.msg : zError(result);
}

static sheaf_status fail_too_large(uint64_t limit, sheaf_error *error)
{
    bool is_gib = limit >> 30;
    return sheaf_fail(error, SHEAF_LIMIT, "unpacked, it is past the limit of %d %s",
                      (int)(limit >> (is_gib ? 30 : 20)), is_gib ? "GiB" : "MiB");
}

static sheaf_status decompress_to_file(sheaf_input *input, decoder *d, FILE *copy,
                                       sheaf_error *error)
{
    char from[CHUNK_SIZE];
    char to[CHUNK_SIZE];
    const char *kind = d->zstd ? "zstd" : "gzip";
    uint64_t total = 0;
    for (size_t got = 1; got && !ferror(copy);) {
        got = sizeof from;
        sheaf_status status = sheaf_input_read(input, from, &got, error);
        if (status)
            return status;
        ZSTD_inBuffer in = {from, got, 0};
        for (bool is_full = true; (is_full || in.pos < in.size) && !ferror(copy);) {
            ZSTD_outBuffer out = {to, sizeof to, 0};
            const char *fault = decode(d, &in, &out);
            if (fault)
                return sheaf_fail(error, SHEAF_BAD_INPUT, "its %s is damaged near byte %zu: %s",
                                  kind, input->offset - got + in.pos, fault);
            total += fwrite(to, 1, out.pos, copy);
            if (total > d->most_bytes)
                return fail_too_large(d->most_bytes, error);
            is_full = out.pos == out.size;
        }
    }
    return d->is_between_frames || ferror(copy)
               ? SHEAF_OK
               : sheaf_fail(error, SHEAF_BAD_INPUT, "its %s is cut short", kind);
}

static sheaf_status decompress_layer(sheaf_input *input, bool is_zstd, uint64_t most_bytes,
                                     sheaf_error *error)
{
    decoder d = {.zstd = is_zstd ? ZSTD_createDCtx() : NULL, .most_bytes = most_bytes};
    if (is_zstd ? !d.zstd : inflateInit2(&d.gzip, MAX_WBITS + 16) != Z_OK)
        sheaf_out_of_memory();
    FILE *copy = NULL;
    sheaf_status status = sheaf_temp_open(&copy, error);
    if (!status)
        status = decompress_to_file(input, &d, copy, error);
    ZSTD_freeDCtx(d.zstd);
    inflateEnd(&d.gzip);
    return sheaf_input_adopt(input, copy, status, error);
}

sheaf_status sheaf_decompress(sheaf_input *input, sheaf_error *error)
{
    return sheaf_decompress_within(input, SHEAF_MAX_UNPACKED_BYTES, error);
}

sheaf_status sheaf_decompress_within(sheaf_input *input, uint64_t most_bytes, sheaf_error *error)
{
    sheaf_buf head = {0};
    sheaf_status status = SHEAF_OK;
    for (int layer = 0; !status; layer++) {
        status = sheaf_input_head(input, 4, &head, error);
        sheaf_str start = sheaf_buf_str(&head);
        /* pzstd starts its files with a skippable frame, which has a magic number of its own. */
        bool is_zstd =
            sheaf_str_is(start, "\x28\xB5\x2F\xFD") || sheaf_str_is(start, "\x50\x2A\x4D\x18");
        if (status || (!is_zstd && !sheaf_str_starts(start, "\x1F\x8B")))
            break;
        status = layer < MOST_LAYERS
                     ? decompress_layer(input, is_zstd, most_bytes, error)
                     : sheaf_fail(error, SHEAF_LIMIT, "it is compressed more than %d times over",
                                  MOST_LAYERS);
    }
    sheaf_buf_free(&head);
    return status;
}

static sheaf_file_name split_ending(sheaf_str path)
{
    for (size_t i = path.size; i-- > 1 && path.at[i] != '/';)
        if (path.at[i] == '.' && path.at[i - 1] != '/')
            return (sheaf_file_name){{path.at, i}, sheaf_str_from(path, i + 1)};
    return (sheaf_file_name){path, {"", 0}};
}

sheaf_file_name sheaf_file_name_of(const char *path)
{
    sheaf_file_name name = split_ending(sheaf_str_of(path));
    return sheaf_str_among_nocase(name.ending, "gz zst zstd") ? split_ending(name.stem) : name;
}

bool sheaf_file_ends_in(const char *path, const char *endings)
{
    return sheaf_str_among_nocase(sheaf_file_name_of(path).ending, endings);
}
