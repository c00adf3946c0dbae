#include "base/lines.h"

#include "base/limits.h"
#include "base/utf8.h"

enum {
    CHUNK_BYTES = 256 << 10
};

/* Drops what has been used, and reads on. A long line is read in ever larger steps. */
static sheaf_status read_more(sheaf_lines *lines, sheaf_error *error)
{
    sheaf_buf *held = &lines->held;
    size_t kept = held->size - lines->used;
    if (held->at)
        memmove(held->at, held->at + lines->used, kept);
    sheaf_buf_cut(held, kept);
    lines->used = 0;
    size_t size = CHUNK_BYTES + kept;
    sheaf_status status = sheaf_input_read(&lines->input, sheaf_buf_room(held, size), &size, error);
    sheaf_buf_cut(held, status ? kept : kept + size);
    lines->has_ended = status || !size;
    return status;
}

static sheaf_status begin(sheaf_lines *lines, sheaf_error *error)
{
    sheaf_status status = read_more(lines, error);
    sheaf_str start = sheaf_buf_str(&lines->held);
    if (!sheaf_str_starts(start, "\xFF\xFE") && !sheaf_str_starts(start, "\xFE\xFF"))
        return status;
    while (!status && !lines->has_ended)
        status = read_more(lines, error);
    sheaf_buf text = {0};
    if (!status)
        status = sheaf_utf8_convert(&text, sheaf_buf_str(&lines->held), "UTF-16", NULL, error);
    sheaf_buf_free(&lines->held);
    lines->held = text;
    return status;
}

static size_t line_size(sheaf_str text)
{
    size_t size = 0;
    while ((size += sheaf_str_plain(sheaf_str_from(text, size), "\n\n\n\n")) < text.size &&
           text.at[size] != '\n' && text.at[size] != '\r')
        size++;
    return size;
}

sheaf_status sheaf_lines_next(sheaf_lines *lines, sheaf_str *line, sheaf_error *error)
{
    sheaf_status status = lines->held.at || lines->has_ended ? SHEAF_OK : begin(lines, error);
    while (!status) {
        sheaf_str rest = sheaf_str_from(sheaf_buf_str(&lines->held), lines->used);
        *line = (sheaf_str){rest.at, line_size(rest)};
        if (line->size > SHEAF_MAX_RECORD_BYTES) {
            lines->input.line++;
            return sheaf_fail(error, SHEAF_LIMIT, "the line is past the limit of %d MiB",
                              SHEAF_MAX_RECORD_MIB);
        }
        if (line->size == rest.size && !lines->has_ended) {
            status = read_more(lines, error);
            continue;
        }
        if (!rest.size)
            return SHEAF_STOP;
        lines->used += line->size + (line->size < rest.size);
        lines->input.line += !(lines->is_after_cr && *rest.at == '\n');
        lines->is_after_cr = line->size < rest.size && rest.at[line->size] == '\r';
        /* Files that were joined may each have had a mark. */
        *line = sheaf_str_trim(sheaf_str_from(
            *line, sheaf_str_starts(*line, SHEAF_UTF8_BOM) ? strlen(SHEAF_UTF8_BOM) : 0));
        if (line->size)
            return SHEAF_OK;
    }
    return status;
}

void sheaf_lines_close(sheaf_lines *lines)
{
    sheaf_input_close(&lines->input);
    sheaf_buf_free(&lines->held);
}
