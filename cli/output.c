/* Printing what an operation reports: data to the output, and words to standard error. */
#include "base/decompress.h"
#include "cli/cli.h"

#include <sys/stat.h>
#include <unistd.h>

const char *cli_output_path(const cli *c)
{
    const char *path = cli_value(c, "output");
    return sheaf_same(path, "-") ? NULL : path;
}

const char *cli_output_ending(cli *c)
{
    const char *path = cli_output_path(c);
    sheaf_str ending = sheaf_file_name_of(path ? path : "").ending;
    return ending.size ? sheaf_arena_copy(&c->op.arena, ending) : NULL;
}

bool cli_prints_to_terminal(const cli *c)
{
    return !cli_output_path(c) && isatty(STDOUT_FILENO);
}

cli_row_style cli_row_style_of(const cli *c)
{
    return cli_has(c, "json") ? CLI_JSON : cli_prints_to_terminal(c) ? CLI_ALIGNED : CLI_TABS;
}

static sheaf_status open_standard_output(sheaf_output *output, sheaf_error *error)
{
    sheaf_status status = sheaf_output_open(output, NULL, error);
    output->file = cli_standard_output();
    return status;
}

static bool is_same_file(const char *path, const char *other_path)
{
    struct stat file;
    struct stat other;
    return stat(path, &file) == 0 && stat(other_path, &other) == 0 && file.st_dev == other.st_dev &&
           file.st_ino == other.st_ino;
}

sheaf_status cli_open_output(cli *c)
{
    const char *path = cli_output_path(c);
    if (!path)
        return open_standard_output(&c->output, &c->op.error);
    if (is_same_file(path, c->op.store_path))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "%s is the store itself; give -o another file",
                          path);
    sheaf_status status = sheaf_output_open(&c->output, path, &c->op.error);
    if (!status)
        c->output.compressor = sheaf_compressor_for(path);
    if (!status && !c->output.compressor && sheaf_is_packed_name(path))
        sheaf_warn(c->op.reporter,
                   "%s is written uncompressed; sheaf compresses what ends in .gz or .zst", path);
    return status;
}

sheaf_status cli_close_output(cli *c, sheaf_status status)
{
    status = sheaf_output_close(&c->output, status, &c->op.error);
    c->output = (sheaf_output){0};
    return status;
}

void cli_put_json(cli *c, json_t *value)
{
    sheaf_json_write(&c->output.pending, json_incref(value));
    sheaf_buf_char(&c->output.pending, '\n');
}

sheaf_status cli_open_rows(cli *c, const char *const *columns)
{
    sheaf_status status = cli_open_output(c);
    if (!status)
        c->rows = cli_rows_begin(&c->output, cli_row_style_of(c), columns);
    return status;
}

/* Rows are streamed into the result's object, in place of its closing brace. */
static void put_result_before_rows(cli *c)
{
    if (!c->rows_key || c->rows.style != CLI_JSON || c->rows.count || !c->result.json)
        return;
    sheaf_buf *out = &c->output.pending;
    sheaf_json_write(out, json_incref(c->result.json));
    sheaf_buf_cut(out, out->size - 1);
    sheaf_buf_format(out, ",\"%s\":", c->rows_key);
}

sheaf_status cli_print_row(void *c, json_t *row, sheaf_error *error)
{
    put_result_before_rows(c);
    return cli_rows_add(&((cli *)c)->rows, row, error);
}

void cli_end_rows(cli *c)
{
    put_result_before_rows(c);
    cli_rows_end(&c->rows, c->rows_key ? "}" : "");
}

sheaf_status cli_close_rows(cli *c, sheaf_status status)
{
    cli_end_rows(c);
    return cli_close_output(c, status);
}

sheaf_status cli_print_table(cli *c, const char *const *columns, json_t *table)
{
    cli_rows rows = cli_rows_begin(&c->output, cli_row_style_of(c), columns);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < json_array_size(table) && !status; i++)
        status = cli_rows_add(&rows, json_incref(json_array_get(table, i)), &c->op.error);
    cli_rows_end(&rows, "");
    json_decref(table);
    return status;
}

sheaf_status cli_print_result(const cli *c, const sheaf_result *result, bool as_json,
                              sheaf_error *error)
{
    for (size_t i = 0; i < result->lines.count; i++)
        cli_say("%s", result->lines.at[i]);
    if (!as_json || !result->json || !cli_has(c, "json"))
        return SHEAF_OK;
    sheaf_output output;
    sheaf_status status = open_standard_output(&output, error);
    if (status)
        return status;
    sheaf_json_write(&output.pending, json_incref(result->json));
    sheaf_buf_char(&output.pending, '\n');
    return sheaf_output_close(&output, SHEAF_OK, error);
}

static sheaf_status print_part(void *c, const sheaf_result *part, sheaf_error *error)
{
    return part->has_failures && cli_reader_has_gone() ? SHEAF_OK
                                                       : cli_print_result(c, part, true, error);
}

static void show_progress(void *context, const char *unit, int64_t done, int64_t left)
{
    cli *c = context;
    if (done)
        cli_progress_show(&c->progress, done, left);
    else
        c->progress = cli_progress_begin(unit);
}

sheaf_listener cli_listener(cli *c)
{
    return (sheaf_listener){.progress = isatty(STDERR_FILENO) ? show_progress : NULL,
                            .row = cli_print_row,
                            .part = print_part,
                            .context = c};
}
