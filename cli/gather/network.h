/* The options of the commands that use the network, or that read RDF. */
#ifndef SHEAF_CLI_GATHER_NETWORK_H
#define SHEAF_CLI_GATHER_NETWORK_H

#include "cli/cli.h"
#include "ops/gather/network.h"

// clang-format off
#define CLI_OPTION_CONTEXT {"context", "URL=FILE", "read this JSON-LD context from FILE" CLI_REPEATS, 0}
#define CLI_OPTION_TIMEOUT {"timeout", "SECONDS", "give up on a silent server after this long (default: 120)", 0}
#define CLI_OPTION_CA_FILE {"ca-file", "FILE", "trust the certificates in FILE", 0}
#define CLI_OPTIONS_REQUESTS \
    {"allow-host", "HOST", "also fetch from HOST or HOST:PORT" CLI_REPEATS, 0}, \
    {"retries", "N", "try a failed request again up to N times (default: 5)", 0}, \
    CLI_OPTION_TIMEOUT
#define CLI_OPTIONS_NETWORK CLI_OPTIONS_REQUESTS, CLI_OPTION_CA_FILE
#define CLI_OPTIONS_POLITENESS \
    {"delay", "SECONDS", "wait this long between requests to a site (default: 0.5)", 0}, \
    {"jobs", "N", "requests at once (default: 4); with a delay, one to a site", 0}
// clang-format on

/* Read all of those options. Free `network->hosts` in any case. */
SHEAF_CHECKED sheaf_status cli_network(cli *c, sheaf_network *network);

/* Set `*contexts` from every --context. They live as long as `c`. */
SHEAF_CHECKED sheaf_status cli_contexts(cli *c, sheaf_contexts *contexts);

/* Set `*path` from --ca-file, or to NULL. */
SHEAF_CHECKED sheaf_status cli_ca_file(cli *c, const char **path);

#endif
