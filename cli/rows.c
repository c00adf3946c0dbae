#include "cli/rows.h"

#include "base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <utf8proc.h>

cli_rows cli_rows_begin(sheaf_output *output, cli_row_style style, const char *const *columns)
{
    cli_rows rows = {.output = output, .columns = columns, .style = style};
    for (size_t i = 0; style == CLI_ALIGNED && columns[i]; i++) {
        for (const char *letter = columns[i]; *letter; letter++)
            sheaf_buf_char(&rows.held, (char)toupper((unsigned char)*letter));
        sheaf_buf_char(&rows.held, columns[i + 1] ? '\t' : '\n');
    }
    return rows;
}

sheaf_status cli_rows_add(cli_rows *rows, json_t *row, sheaf_error *error)
{
    sheaf_buf *out = rows->style == CLI_ALIGNED ? &rows->held : &rows->output->pending;
    if (rows->style == CLI_JSON) {
        sheaf_buf_put(out, rows->count ? ",\n" : "[\n");
        sheaf_json_write(out, json_incref(row));
    }
    for (size_t i = 0; rows->style != CLI_JSON && rows->columns[i]; i++) {
        const json_t *cell = json_object_get(row, rows->columns[i]);
        if (json_is_string(cell))
            sheaf_utf8_printable(out,
                                 (sheaf_str){json_string_value(cell), json_string_length(cell)});
        else if (json_is_integer(cell))
            sheaf_buf_number(out, json_integer_value(cell));
        else if (json_is_boolean(cell))
            sheaf_buf_put(out, json_is_true(cell) ? "yes" : "no");
        sheaf_buf_char(out, rows->columns[i + 1] ? '\t' : '\n');
    }
    json_decref(row);
    rows->count++;
    return sheaf_output_drain(rows->output, error);
}

static int width_of(sheaf_str text)
{
    int width = 0;
    while (text.size)
        width += utf8proc_charwidth(sheaf_utf8_next(&text));
    return width;
}

/* Widen `widths` to fit the held rows, and write the rows unless `out` is NULL. */
static void lay_out(const cli_rows *rows, int *widths, sheaf_buf *out)
{
    sheaf_str lines = sheaf_buf_str(&rows->held);
    for (sheaf_str line; sheaf_str_split(&lines, "\n", &line) && lines.at;) {
        sheaf_str cell;
        for (size_t i = 0; rows->columns[i] && sheaf_str_split(&line, "\t", &cell); i++) {
            int width = width_of(cell);
            widths[i] = width > widths[i] ? width : widths[i];
            if (out)
                sheaf_buf_format(out, "%.*s%*s", SHEAF_STR_ARGS(cell),
                                 line.at ? widths[i] - width + 2 : 0, line.at ? "" : "\n");
        }
    }
}

void cli_rows_end(cli_rows *rows, const char *closing)
{
    if (rows->style == CLI_JSON)
        sheaf_buf_format(&rows->output->pending, "%s%s\n", rows->count ? "\n]" : "[]", closing);
    if (rows->style == CLI_ALIGNED) {
        size_t count = 0;
        while (rows->columns[count])
            count++;
        int *widths = sheaf_alloc(count * sizeof *widths);
        lay_out(rows, widths, NULL);
        lay_out(rows, widths, &rows->output->pending);
        free(widths);
    }
    sheaf_buf_free(&rows->held);
}
