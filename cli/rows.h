/* Rows of output: a JSON array with --json, aligned columns on a terminal, else tab-separated. */
#ifndef SHEAF_CLI_ROWS_H
#define SHEAF_CLI_ROWS_H

#include "base/json.h"
#include "cli/cli.h"
#include "store/items/scopes.h"

typedef struct {
    sheaf_output *output;
    const char *const *columns; /* the keys to print when not in JSON, ending in NULL */
    bool is_json, is_aligned;
    size_t count;
    sheaf_buf held; /* aligned rows wait until their widths are known */
} cli_rows;

cli_rows cli_rows_begin(const cli *c, sheaf_output *output, const char *const *columns);

/* Takes over `row`, an object of strings, numbers, booleans and nulls. */
SHEAF_CHECKED sheaf_status cli_rows_add(cli_rows *rows, json_t *row, sheaf_error *error);

/* In JSON, `closing` follows the array. */
void cli_rows_end(cli_rows *rows, const char *closing);

/* A moment as a cell; null for 0. */
json_t *cli_json_moment(int64_t moment);

/* source.c: a row for each source, which `status` adds to. */
json_t *cli_describe_source(sheaf_store *store, const sheaf_source *source);
SHEAF_CHECKED sheaf_status cli_print_sources(cli *c, sheaf_output *output,
                                             const char *const *columns,
                                             json_t *(*describe)(sheaf_store *store,
                                                                 const sheaf_source *source));

#endif
