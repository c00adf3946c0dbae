/* Reading a text file of one value to a line. */
#ifndef SHEAF_BASE_LINES_H
#define SHEAF_BASE_LINES_H

#include "base/window.h"

/* Starts zeroed. Then open `input`. */
typedef struct {
    sheaf_input input;
    sheaf_window window;
    size_t taken;
} sheaf_lines;

/*
 * The next line that is not blank, trimmed, which lives until the next call; SHEAF_END at the end.
 * Any line ends will do, and so will UTF-16.
 */
SHEAF_CHECKED sheaf_status sheaf_lines_next(sheaf_lines *lines, sheaf_str *line,
                                            sheaf_error *error);

void sheaf_lines_close(sheaf_lines *lines);

#endif
