/* The option that supplies remote JSON-LD contexts, for each command that reads RDF. */
#ifndef SHEAF_CLI_CONTEXTS_H
#define SHEAF_CLI_CONTEXTS_H

#include "cli/cli.h"
#include "rdf/reader.h"

// clang-format off
#define CLI_OPTION_CONTEXT {"context", "URL=FILE", "read this JSON-LD context from FILE" CLI_REPEATS, 0}
// clang-format on

/* Sets `*contexts` from every --context. They live as long as `c`. */
SHEAF_CHECKED sheaf_status cli_contexts(cli *c, sheaf_contexts *contexts);

#endif
