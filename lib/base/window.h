/* Reading text one record at a time, with all of that record at hand to look back and ahead in. */
#ifndef SHEAF_BASE_WINDOW_H
#define SHEAF_BASE_WINDOW_H

#include "base/input.h"

/* Set `input` and zero the rest. Offsets count from the start of the record. */
typedef struct {
    sheaf_input *input;
    sheaf_buf held;
    size_t start;
    long lines; /* line ends before the record */
    bool has_ended, is_full;
    sheaf_error failure;
} sheaf_window;

int sheaf_window_read_to(sheaf_window *window, size_t offset);

/* EOF at the end, after a failure, and some way past the limit on a record. */
static inline int sheaf_window_at(sheaf_window *window, size_t offset)
{
    return window->start + offset < window->held.size
               ? (unsigned char)window->held.at[window->start + offset]
               : sheaf_window_read_to(window, offset);
}

/* Bytes that have been looked at. They live until a later one is. */
sheaf_str sheaf_window_slice(const sheaf_window *window, size_t from, size_t to);

/* The same offset, counted from the start of the input. */
size_t sheaf_window_position(const sheaf_window *window, size_t offset);

/* The offset of the next line end, or of the end of the text. */
size_t sheaf_window_line_end(sheaf_window *window, size_t from);

/* Starts the next record, `size` bytes on and past a byte order mark, and sets the input's line. */
void sheaf_window_advance(sheaf_window *window, size_t size);

/* Fails if the input could not be read, or if a `what` of this size is past the limit. */
SHEAF_CHECKED sheaf_status sheaf_window_check(const sheaf_window *window, const char *what,
                                              size_t size, sheaf_error *error);

void sheaf_window_free(sheaf_window *window);

#endif
