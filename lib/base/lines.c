#include "base/lines.h"

#include "base/recode.h"

sheaf_status sheaf_lines_next(sheaf_lines *lines, sheaf_str *line, sheaf_error *error)
{
    sheaf_window *window = &lines->window;
    sheaf_status status = window->input ? SHEAF_OK : sheaf_recode_wide(&lines->input, error);
    window->input = &lines->input;
    while (!status) {
        sheaf_window_advance(window, lines->taken);
        size_t size = sheaf_window_line_end(window, 0);
        lines->taken = size + (sheaf_window_at(window, size) != EOF);
        status = sheaf_window_check(window, "the line", size, error);
        *line = sheaf_str_trim(sheaf_window_slice(window, 0, size));
        if (status || line->size)
            break;
        if (!lines->taken)
            return SHEAF_END;
    }
    return status;
}

void sheaf_lines_close(sheaf_lines *lines)
{
    sheaf_input_close(&lines->input);
    sheaf_window_free(&lines->window);
}
