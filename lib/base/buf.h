/* A growable byte buffer whose contents always end in NUL. Zero it before use. */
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

/*
 * Reserve `size` bytes at the end of the buffer, and return them. After writing there, set the new
 * size with sheaf_buf_cut().
 */
static inline char *sheaf_buf_room(sheaf_buf *buf, size_t size)
{
    if (!buf->at || buf->capacity - buf->size <= size)
        buf->at = sheaf_vec_grow(buf->at, &buf->capacity, buf->size + size + 1, 1);
    return buf->at + buf->size;
}

/* Set the buffer's size, to truncate it or to claim bytes written at sheaf_buf_room(). */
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

/* Grow the buffer by `size` bytes, and return them for the caller to fill. */
static inline char *sheaf_buf_extend(sheaf_buf *buf, size_t size)
{
    char *room = sheaf_buf_room(buf, size);
    buf->size += size;
    room[size] = '\0';
    return room;
}

/* Append `bytes`, which must not point into this buffer. */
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

/* Return the contents as a string, which is valid until the buffer next changes. */
static inline const char *sheaf_buf_text(const sheaf_buf *buf)
{
    return buf->at && buf->size ? buf->at : "";
}

/* Return the contents as a slice, which is valid until the buffer next changes. */
static inline sheaf_str sheaf_buf_str(const sheaf_buf *buf)
{
    return (sheaf_str){sheaf_buf_text(buf), buf->size};
}

/* Append a number in decimal. */
void sheaf_buf_number(sheaf_buf *buf, int64_t number);

/* Append text that is formatted as by printf(). */
void sheaf_buf_format(sheaf_buf *buf, const char *format, ...) SHEAF_PRINTF(2);

void sheaf_buf_vformat(sheaf_buf *buf, const char *format, va_list args)
    __attribute__((format(printf, 2, 0), nonnull));

/* Insert `bytes` at `offset`. They must not point into this buffer. */
void sheaf_buf_insert(sheaf_buf *buf, size_t offset, sheaf_str bytes);

/* Replace the contents with `bytes`, and return them as sheaf_buf_text() does. */
const char *sheaf_buf_set(sheaf_buf *buf, sheaf_str bytes);

void sheaf_buf_free(sheaf_buf *buf);

#endif
