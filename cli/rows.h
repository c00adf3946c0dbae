/* Printing rows, each of which is a JSON object of strings, numbers, booleans and nulls. */
#ifndef SHEAF_CLI_ROWS_H
#define SHEAF_CLI_ROWS_H

#include "base/file.h"
#include "base/json.h"

typedef enum {
    CLI_TABS,    /* for a pipe or a file: no heading, and a tab between cells */
    CLI_ALIGNED, /* for a terminal: columns under a heading */
    CLI_JSON     /* an array of the whole rows */
} cli_row_style;

typedef struct {
    sheaf_output *output;
    const char *const *columns; /* the keys to print when not in JSON, ending in NULL */
    cli_row_style style;
    size_t count;
    sheaf_buf held; /* aligned rows wait until their widths are known */
} cli_rows;

cli_rows cli_rows_begin(sheaf_output *output, cli_row_style style, const char *const *columns);

/* Print a row, and release it. */
SHEAF_CHECKED sheaf_status cli_rows_add(cli_rows *rows, json_t *row, sheaf_error *error);

/* Finish the rows, and free them. In JSON, `closing` follows the array. */
void cli_rows_end(cli_rows *rows, const char *closing);

#endif
