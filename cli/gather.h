/* What import, harvest and crawl share. */
#ifndef SHEAF_CLI_GATHER_H
#define SHEAF_CLI_GATHER_H

#include "cli/cli.h"
#include "hub/export.h"
#include "net/http.h"
#include "pipeline/tally.h"

#define CLI_OPTION_SOURCE                                                                          \
    {                                                                                              \
        "source", "NAME", "the source's name (default: made from the argument)", 0                 \
    }
#define CLI_OPTION_MIRROR                                                                          \
    {                                                                                              \
        "mirror", NULL, "keep the source's own identifiers and sets", 0                            \
    }
#define CLI_OPTION_SUMMARY                                                                         \
    {                                                                                              \
        "json", NULL, "also print each summary as a line of JSON", 0                               \
    }
#define CLI_OPTIONS_NETWORK                                                                        \
    {"allow-host", "HOST", "also fetch maps from HOST or HOST:PORT; may be repeated", 0},          \
        {"retries", "N", "try a failed request again up to N times (default: 3)", 0},              \
    {                                                                                              \
        "timeout", "SECONDS", "give up on a silent server after this long (default: 120)", 0       \
    }
#define CLI_OPTIONS_EXPORT                                                                         \
    {"output", "FILE", "then export all that the store has from the source", 'o'},                 \
    {                                                                                              \
        "as", "SYNTAX", "for -o: " SHEAF_EXPORT_SYNTAX_NAMES " (default: by ending)", 0            \
    }

/* Checks --source and --format. */
SHEAF_CHECKED sheaf_status cli_check_names(cli *c);

/* Says what became of the records from one file or URL. */
SHEAF_CHECKED sheaf_status cli_summarise(cli *c, const char *from, const char *source,
                                         const sheaf_tally *tally);

/* The syntax that --as names, or the ending of -o; else N-Triples. */
SHEAF_CHECKED sheaf_status cli_syntax(cli *c, const sheaf_export_syntax **syntax);

/* Runs an export to the output, from the store that is open. */
SHEAF_CHECKED sheaf_status cli_write_export(cli *c, sheaf_export *export);

/* A job on the network, over each URL among the operands. */
typedef struct {
    const char *format; /* to export */
    double delay;
    sheaf_http *http;
    sheaf_hosts hosts;
    int retries;
} cli_fetching;

/* Gathers from one URL, and sets the tally and the source's name as far as it got. */
typedef sheaf_status cli_gatherer(cli *c, cli_fetching *job, const char *url, sheaf_tally *tally,
                                  sheaf_buf *source);

/* Reads the network's options, gathers from each URL whatever became of the others, and exports. */
SHEAF_CHECKED sheaf_status cli_gather(cli *c, cli_fetching *job, cli_gatherer *gather);

#endif
