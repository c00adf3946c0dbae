#include "base/window.h"

#include "base/limits.h"
#include "base/utf8.h"

enum {
    CHUNK_SIZE = 1 << 16
};

int sheaf_window_read_to(sheaf_window *window, size_t offset)
{
    sheaf_buf *held = &window->held;
    size_t kept = held->size - window->start;
    if (window->start && !window->has_ended) {
        memmove(held->at, held->at + window->start, kept);
        sheaf_buf_cut(held, kept);
        window->start = 0;
    }
    window->is_full |= offset > SHEAF_MAX_RECORD_BYTES + 1;
    while (offset >= held->size && !window->has_ended && !window->is_full) {
        size_t size = CHUNK_SIZE;
        if (sheaf_input_read(window->input, sheaf_buf_room(held, size), &size, &window->failure))
            size = 0;
        sheaf_buf_cut(held, held->size + size);
        window->has_ended = !size;
    }
    return window->start + offset < held->size ? (unsigned char)held->at[window->start + offset]
                                               : EOF;
}

sheaf_str sheaf_window_slice(const sheaf_window *window, size_t from, size_t to)
{
    return (sheaf_str){sheaf_buf_text(&window->held) + window->start + from, to - from};
}

size_t sheaf_window_position(const sheaf_window *window, size_t offset)
{
    return window->input->offset - window->held.size + window->start + offset;
}

size_t sheaf_window_line_end(sheaf_window *window, size_t from)
{
    for (int c; (c = sheaf_window_at(window, from)) != EOF && c != '\n' && c != '\r';) {
        sheaf_str rest = sheaf_window_slice(window, from + 1, window->held.size - window->start);
        from += 1 + sheaf_str_plain(rest, "\n\n\n\n");
    }
    return from;
}

void sheaf_window_advance(sheaf_window *window, size_t size)
{
    bool is_before_newline = sheaf_window_at(window, size) == '\n';
    const char *text = sheaf_window_slice(window, 0, size).at;
    for (size_t i = 0; i < size; i++)
        if (text[i] == '\n' ||
            (text[i] == '\r' && !(i + 1 < size ? text[i + 1] == '\n' : is_before_newline)))
            window->lines++;
    window->start += size;
    window->is_full = false;
    /* In concatenated files, each may start with a byte order mark. */
    while (sheaf_window_at(window, 2) != EOF &&
           sheaf_str_is(sheaf_window_slice(window, 0, 3), SHEAF_UTF8_BOM))
        window->start += 3;
    window->input->line = window->lines + 1;
}

sheaf_status sheaf_window_check(const sheaf_window *window, const char *what, size_t size,
                                sheaf_error *error)
{
    if (window->failure.message)
        return sheaf_fail_from(error, SHEAF_IO, &window->failure);
    if (size > SHEAF_MAX_RECORD_BYTES || window->is_full)
        return sheaf_fail(error, SHEAF_LIMIT, "%s is past the limit of %d MiB", what,
                          SHEAF_MAX_RECORD_MIB);
    return SHEAF_OK;
}

void sheaf_window_free(sheaf_window *window)
{
    sheaf_buf_free(&window->held);
    sheaf_error_clear(&window->failure);
}
