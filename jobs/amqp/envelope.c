#include "jobs/amqp/envelope.h"

#include "base/limits.h"

#include <zstd.h>

#define MAGIC "sheaf"

static void wire_envelope(sheaf_wire *w, sheaf_envelope *e)
{
    const char *magic = MAGIC;
    sheaf_wire_text(w, &magic);
    w->is_broken |= !sheaf_equal(magic, MAGIC);
    e->kind = (sheaf_envelope_kind)sheaf_wire_index(w, e->kind, SHEAF_ENVELOPE_LOST);
    e->collector = sheaf_wire_number(w, e->collector);
    e->serial = sheaf_wire_number(w, e->serial);
    e->beat = sheaf_wire_number(w, e->beat);
    e->part = sheaf_wire_number(w, e->part);
    sheaf_wire_text(w, &e->release);
    sheaf_wire_str(w, &e->words);
    sheaf_wire_str(w, &e->bytes);
}

void sheaf_envelope_post(sheaf_broker *broker, int64_t epoch, const char *queue,
                         sheaf_envelope envelope)
{
    sheaf_buf message = {0};
    envelope.release = PACKAGE_VERSION;
    wire_envelope(&(sheaf_wire){.out = &message}, &envelope);
    sheaf_broker_post(broker, epoch,
                      &(sheaf_broker_message){queue, .media_type = "application/octet-stream",
                                              .body = sheaf_buf_str(&message)});
    sheaf_buf_free(&message);
}

bool sheaf_envelope_read(sheaf_envelope *envelope, sheaf_str message)
{
    sheaf_wire w = {.rest = message};
    *envelope = (sheaf_envelope){0};
    wire_envelope(&w, envelope);
    return !w.is_broken;
}

void sheaf_envelope_pack(sheaf_str bytes, sheaf_buf *out)
{
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    if (!zstd)
        sheaf_out_of_memory();
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    sheaf_buf_clear(out);
    size_t room = ZSTD_compressBound(bytes.size);
    size_t size = ZSTD_compress2(zstd, sheaf_buf_room(out, room), room, bytes.at, bytes.size);
    if (ZSTD_isError(size))
        sheaf_out_of_memory();
    sheaf_buf_cut(out, size);
    ZSTD_freeCCtx(zstd);
}

bool sheaf_envelope_unpack(sheaf_str packed, sheaf_buf *out)
{
    unsigned long long size = ZSTD_getFrameContentSize(packed.at, packed.size);
    sheaf_buf_clear(out);
    return size <= 2 * SHEAF_MAX_MAP_BYTES &&
           ZSTD_decompress(sheaf_buf_extend(out, size), size, packed.at, packed.size) == size;
}
