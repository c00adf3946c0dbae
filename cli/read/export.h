/* What the commands that write records or RDF share. */
#ifndef SHEAF_CLI_READ_EXPORT_H
#define SHEAF_CLI_READ_EXPORT_H

#include "cli/cli.h"
#include "ops/read/read.h"

/* Find the syntax that --as names, or else the ending of -o; or else N-Triples. */
SHEAF_CHECKED sheaf_status cli_export_syntax(cli *c, const sheaf_export_syntax **syntax);

/* Open the output, and run an export to it. */
SHEAF_CHECKED sheaf_status cli_run_export(cli *c, sheaf_export_request *request);

#endif
