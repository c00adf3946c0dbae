/* A sliding window for reading text a record at a time, with random access within the record. */
#ifndef SHEAF_BASE_WINDOW_H
#define SHEAF_BASE_WINDOW_H

#include "base/input.h"

/* Before use, set `input` and zero the rest. Offsets count from the start of the current record. */
typedef struct {
    sheaf_input *input;
    sheaf_buf held;
    size_t start;
    long lines; /* the number of line ends before the record */
    bool has_ended, is_full;
    sheaf_error failure;
} sheaf_window;

/* Read more input and return the byte at `offset`. This is the slow path of sheaf_window_at(). */
int sheaf_window_read_to(sheaf_window *window, size_t offset);

/*
 * Return the byte at `offset`. Returns EOF at the end of the input, after a read error, and a
 * little past the size limit for a record; sheaf_window_check() tells these apart.
 */
static inline int sheaf_window_at(sheaf_window *window, size_t offset)
{
    return window->start + offset < window->held.size
               ? (unsigned char)window->held.at[window->start + offset]
               : sheaf_window_read_to(window, offset);
}

/*
 * Return the bytes in [from, to), which must have been read already. They are valid until a later
 * byte is read.
 */
sheaf_str sheaf_window_slice(const sheaf_window *window, size_t from, size_t to);

/* Convert an offset in the record to an offset in the whole input. */
size_t sheaf_window_position(const sheaf_window *window, size_t offset);

/* Return the offset of the first CR or LF at or after `from`, or of the end of the input. */
size_t sheaf_window_line_end(sheaf_window *window, size_t from);

/*
 * Start the next record `size` bytes further on, skip any byte order mark, and set the input's
 * line.
 */
void sheaf_window_advance(sheaf_window *window, size_t size);

/*
 * Fail if the input could not be read, or if `size` is past the limit for a record. `what` names
 * the record in the message, as in "a row".
 */
SHEAF_CHECKED sheaf_status sheaf_window_check(const sheaf_window *window, const char *what,
                                              size_t size, sheaf_error *error);

void sheaf_window_free(sheaf_window *window);

#endif
