/* What import, harvest and crawl share. */
#ifndef SHEAF_CLI_GATHER_H
#define SHEAF_CLI_GATHER_H

#include "cli/cli.h"
#include "cli/contexts.h"
#include "hub/export.h"
#include "net/http.h"
#include "pipeline/tally.h"

// clang-format off
#define CLI_OPTION_SOURCE {"source", "NAME", "the source's name (default: made from the argument)", 0}
#define CLI_OPTION_MIRROR {"mirror", NULL, "keep the source's own identifiers and sets", 0}
#define CLI_OPTION_SUMMARY {"json", NULL, "also print each summary as a line of JSON", 0}
#define CLI_OPTION_TIMEOUT {"timeout", "SECONDS", "give up on a silent server after this long (default: 120)", 0}
#define CLI_OPTION_CA_FILE {"ca-file", "FILE", "trust the certificates in FILE", 0}
#define CLI_OPTIONS_REQUESTS \
    {"allow-host", "HOST", "also fetch from HOST or HOST:PORT" CLI_REPEATS, 0}, \
    {"retries", "N", "try a failed request again up to N times (default: 5)", 0}, \
    CLI_OPTION_TIMEOUT
#define CLI_OPTIONS_NETWORK CLI_OPTIONS_REQUESTS, CLI_OPTION_CA_FILE
#define CLI_OPTIONS_EXPORT \
    {"output", "FILE", "then export all that the store has from the source", 'o'}, \
    {"as", "SYNTAX", "export as " SHEAF_EXPORT_SYNTAX_NAMES " (default: by -o)", 0}
// clang-format on

/* Checks --source and --format. */
SHEAF_CHECKED sheaf_status cli_check_names(cli *c);

/* Sets `*path` from --ca-file, or to NULL. */
SHEAF_CHECKED sheaf_status cli_ca_file(cli *c, const char **path);

/* Appends "1 new, 2 changed" and so on. */
void cli_put_tally(sheaf_buf *out, const sheaf_tally *tally);

/* Says what became of the records from one file or URL. */
SHEAF_CHECKED sheaf_status cli_summarise(cli *c, const char *from, const char *source,
                                         const sheaf_tally *tally);

/* The syntax that --as names, or the ending of -o; else N-Triples. */
SHEAF_CHECKED sheaf_status cli_syntax(cli *c, const sheaf_export_syntax **syntax);

/* Runs an export to the output, from the store that is open. */
SHEAF_CHECKED sheaf_status cli_write_export(cli *c, sheaf_export *export);

/* A job on the network. Set the first four fields as needed, and zero the rest. */
typedef struct {
    bool only_asks;   /* it writes to no store */
    bool has_no_urls; /* its operands are something else */
    void *context;    /* the command's own */
    sheaf_export export;
    sheaf_http_options http;
    sheaf_hosts hosts;       /* from --allow-host */
    sheaf_contexts contexts; /* from --context */
    int retries;
    sheaf_table sources; /* the names of those gathered from */
} cli_fetching;

/* Reads the options, opens the store, does the work, and exports if that was asked for. */
SHEAF_CHECKED sheaf_status cli_fetching_run(cli *c, cli_fetching *job,
                                            sheaf_status (*work)(cli *c, cli_fetching *job));

/* Says how one URL went, and frees `source`. `failure` may be NULL. */
SHEAF_CHECKED sheaf_status cli_fetching_note(cli *c, cli_fetching *job, const char *url,
                                             sheaf_buf *source, const sheaf_tally *tally,
                                             const char *failure);

SHEAF_CHECKED sheaf_status cli_harvest_info(cli *c, cli_fetching *job);

#endif
