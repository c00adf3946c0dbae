#include "base/buf.h"

#include <stdio.h>

char *sheaf_buf_room(sheaf_buf *buf, size_t size)
{
    if (buf->capacity - buf->size <= size)
        buf->at = sheaf_vec_grow(buf->at, &buf->capacity, buf->size + size + 1, 1);
    return buf->at + buf->size;
}

void sheaf_buf_cut(sheaf_buf *buf, size_t size)
{
    buf->size = size;
    if (buf->at)
        buf->at[size] = '\0';
}

void sheaf_buf_clear(sheaf_buf *buf)
{
    sheaf_buf_cut(buf, 0);
}

void sheaf_buf_add(sheaf_buf *buf, sheaf_str bytes)
{
    if (!bytes.size)
        return;
    memcpy(sheaf_buf_room(buf, bytes.size), bytes.at, bytes.size);
    sheaf_buf_cut(buf, buf->size + bytes.size);
}

void sheaf_buf_put(sheaf_buf *buf, const char *text)
{
    sheaf_buf_add(buf, sheaf_str_of(text));
}

void sheaf_buf_char(sheaf_buf *buf, char c)
{
    *sheaf_buf_room(buf, 1) = c;
    sheaf_buf_cut(buf, buf->size + 1);
}

void sheaf_buf_number(sheaf_buf *buf, int64_t number)
{
    char digits[20];
    size_t start = sizeof digits;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do
        digits[--start] = SHEAF_DIGITS[rest % 10];
    while (rest /= 10);
    if (number < 0)
        sheaf_buf_char(buf, '-');
    sheaf_buf_add(buf, (sheaf_str){digits + start, sizeof digits - start});
}

void sheaf_buf_vformat(sheaf_buf *buf, const char *format, va_list args)
{
    va_list probe;
    va_copy(probe, args);
    int size = vsnprintf(NULL, 0, format, probe);
    va_end(probe);
    if (size < 0)
        sheaf_out_of_memory();
    vsnprintf(sheaf_buf_room(buf, (size_t)size), (size_t)size + 1, format, args);
    buf->size += (size_t)size;
}

void sheaf_buf_format(sheaf_buf *buf, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(buf, format, args);
    va_end(args);
}

void sheaf_buf_insert(sheaf_buf *buf, size_t offset, sheaf_str bytes)
{
    if (!bytes.size)
        return;
    sheaf_buf_room(buf, bytes.size);
    memmove(buf->at + offset + bytes.size, buf->at + offset, buf->size - offset);
    memcpy(buf->at + offset, bytes.at, bytes.size);
    sheaf_buf_cut(buf, buf->size + bytes.size);
}

const char *sheaf_buf_set(sheaf_buf *buf, sheaf_str bytes)
{
    sheaf_buf_clear(buf);
    sheaf_buf_add(buf, bytes);
    return sheaf_buf_text(buf);
}

const char *sheaf_buf_text(const sheaf_buf *buf)
{
    return buf->size ? buf->at : "";
}

sheaf_str sheaf_buf_str(const sheaf_buf *buf)
{
    return (sheaf_str){sheaf_buf_text(buf), buf->size};
}

void sheaf_buf_free(sheaf_buf *buf)
{
    sheaf_block_free(buf->at, buf->capacity);
    *buf = (sheaf_buf){0};
}
