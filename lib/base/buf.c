#include "base/buf.h"

#include <stdio.h>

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
    va_list again;
    va_copy(again, args);
    char *room = sheaf_buf_room(buf, 0);
    size_t spare = buf->capacity - buf->size;
    int size = vsnprintf(room, spare, format, args);
    if (size < 0)
        sheaf_out_of_memory();
    if ((size_t)size >= spare)
        vsnprintf(sheaf_buf_room(buf, (size_t)size), (size_t)size + 1, format, again);
    va_end(again);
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

void sheaf_buf_free(sheaf_buf *buf)
{
    sheaf_block_free(buf->at, buf->capacity);
    *buf = (sheaf_buf){0};
}
