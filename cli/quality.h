#ifndef SHEAF_CLI_QUALITY_H
#define SHEAF_CLI_QUALITY_H

#include "cli/rows.h"

/* A row for each source and element of Dublin Core. It needs a snapshot. */
SHEAF_CHECKED sheaf_status cli_print_quality(cli *c, sheaf_output *output);

#endif
