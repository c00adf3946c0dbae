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

/* What is added must not lie in the buffer itself. */
void sheaf_buf_add(sheaf_buf *buf, sheaf_str bytes);
void sheaf_buf_put(sheaf_buf *buf, const char *text);
void sheaf_buf_char(sheaf_buf *buf, char c);
void sheaf_buf_number(sheaf_buf *buf, int64_t number);
void sheaf_buf_format(sheaf_buf *buf, const char *format, ...) SHEAF_PRINTF(2);
void sheaf_buf_vformat(sheaf_buf *buf, const char *format, va_list args)
    __attribute__((format(printf, 2, 0), nonnull));
void sheaf_buf_insert(sheaf_buf *buf, size_t offset, sheaf_str bytes);

/* Replaces the contents, and returns them. */
const char *sheaf_buf_set(sheaf_buf *buf, sheaf_str bytes);

/* Room for `size` bytes at the end. Fill it, then claim what was used with sheaf_buf_cut(). */
char *sheaf_buf_room(sheaf_buf *buf, size_t size);
void sheaf_buf_cut(sheaf_buf *buf, size_t size);
void sheaf_buf_clear(sheaf_buf *buf);

/* Both are valid until the buffer next changes. */
const char *sheaf_buf_text(const sheaf_buf *buf) __attribute__((returns_nonnull));
sheaf_str sheaf_buf_str(const sheaf_buf *buf);

void sheaf_buf_free(sheaf_buf *buf);

#endif
