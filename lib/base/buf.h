/* A growable run of bytes that always ends in NUL. It starts zeroed. */
#ifndef SHEAF_BASE_BUF_H
#define SHEAF_BASE_BUF_H

#include "base/memory.h"
#include "base/status.h"
#include "base/str.h"

#include <stdarg.h>

typedef struct {
    char *at;
    size_t size, capacity;
} sheaf_buf;

/* Room for `size` bytes at the end. Fill it, then claim what was used with sheaf_buf_cut(). */
static inline char *sheaf_buf_room(sheaf_buf *buf, size_t size)
{
    if (!buf->at || buf->capacity - buf->size <= size)
        buf->at = sheaf_vec_grow(buf->at, &buf->capacity, buf->size + size + 1, 1);
    return buf->at + buf->size;
}

static inline void sheaf_buf_cut(sheaf_buf *buf, size_t size)
{
    buf->size = size;
    if (buf->at)
        buf->at[size] = '\0';
}

static inline void sheaf_buf_clear(sheaf_buf *buf)
{
    sheaf_buf_cut(buf, 0);
}

/* Adds `size` bytes for the caller to fill. */
static inline char *sheaf_buf_extend(sheaf_buf *buf, size_t size)
{
    char *room = sheaf_buf_room(buf, size);
    buf->size += size;
    room[size] = '\0';
    return room;
}

/* What is added must not lie in the buffer itself. */
static inline void sheaf_buf_add(sheaf_buf *buf, sheaf_str bytes)
{
    if (bytes.size)
        memcpy(sheaf_buf_extend(buf, bytes.size), bytes.at, bytes.size);
}

static inline void sheaf_buf_put(sheaf_buf *buf, const char *text)
{
    sheaf_buf_add(buf, sheaf_str_of(text));
}

static inline void sheaf_buf_char(sheaf_buf *buf, char c)
{
    *sheaf_buf_extend(buf, 1) = c;
}

/* This and the next are valid until the buffer next changes. */
static inline const char *sheaf_buf_text(const sheaf_buf *buf)
{
    return buf->at && buf->size ? buf->at : "";
}

static inline sheaf_str sheaf_buf_str(const sheaf_buf *buf)
{
    return (sheaf_str){sheaf_buf_text(buf), buf->size};
}

void sheaf_buf_number(sheaf_buf *buf, int64_t number);
void sheaf_buf_format(sheaf_buf *buf, const char *format, ...) SHEAF_PRINTF(2);
void sheaf_buf_vformat(sheaf_buf *buf, const char *format, va_list args)
    __attribute__((format(printf, 2, 0), nonnull));
void sheaf_buf_insert(sheaf_buf *buf, size_t offset, sheaf_str bytes);

/* Replaces the contents, and returns them. */
const char *sheaf_buf_set(sheaf_buf *buf, sheaf_str bytes);

void sheaf_buf_free(sheaf_buf *buf);

#endif
