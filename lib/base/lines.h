/* Reading a text file that has one value per line. */
#ifndef SHEAF_BASE_LINES_H
#define SHEAF_BASE_LINES_H

#include "base/window.h"

/* Zero this, then open `input`. */
typedef struct {
    sheaf_input input;
    sheaf_window window;
    size_t taken;
} sheaf_lines;

/*
 * Read the next line that is not blank, and trim it. `line` is valid until the next call. Returns
 * SHEAF_END when no line is left. CR, LF and CRLF line ends are accepted, and so is UTF-16.
 */
SHEAF_CHECKED sheaf_status sheaf_lines_next(sheaf_lines *lines, sheaf_str *line,
                                            sheaf_error *error);

void sheaf_lines_close(sheaf_lines *lines);

#endif
