/* What the commands that gather from URLs share, whether they do it at once or queue it. */
#ifndef SHEAF_CLI_GATHER_GATHER_H
#define SHEAF_CLI_GATHER_GATHER_H

#include "cli/gather/network.h"
#include "hub/export.h"
#include "ops/gather/gather.h"

// clang-format off
#define CLI_OPTION_SOURCE {"source", "NAME", "the source's name (default: made from the argument)", 0}
#define CLI_OPTION_MIRROR {"mirror", NULL, "keep the source's own identifiers and sets", 0}
#define CLI_OPTION_SUMMARY {"json", NULL, "also print each summary as a line of JSON", 0}
#define CLI_OPTIONS_EXPORT \
    {"output", "FILE", "then export all that the store has from the source", 'o'}, \
    {"as", "SYNTAX", "export as " SHEAF_EXPORT_SYNTAX_NAMES " (default: by -o)", 0}
#define CLI_OPTIONS_HARVEST \
    {"format", "PREFIX", "the metadataPrefix to ask for (default: oai_dc)", 0}, \
    {"set", "SPEC", "only this set", 0}, \
    {"from", "DATE", "only records changed since DATE", 0}, \
    {"until", "DATE", "only records last changed up to DATE", 0}, \
    {"full", NULL, "walk everything, and delete what has vanished", 0}, \
    {"force", NULL, "let --full delete over half, or after a doubtful walk", 0}, \
    CLI_OPTION_SOURCE, CLI_OPTION_MIRROR
#define CLI_OPTIONS_CRAWL \
    CLI_OPTION_SOURCE, CLI_OPTIONS_POLITENESS, \
    {"max-pages", "N", "stop after N pages for each URL", 0}, \
    {"force", NULL, "delete even if over half of the pages are gone", 0}
// clang-format on

/* Check that --format is a metadataPrefix, if it is given. */
SHEAF_CHECKED sheaf_status cli_check_format(cli *c);

/* Refuse to print both --json and the records of --as to standard output. */
SHEAF_CHECKED sheaf_status cli_check_summary_stands_alone(cli *c);

/* Return the target at a URL, with --source, --format, --set, --from and --until as given. */
sheaf_target cli_target_at(const cli *c, const char *url);

/* Appends what to gather from. */
typedef sheaf_status cli_target_reader(cli *c, sheaf_targets *targets);

/* Take each operand as the URL of a target. */
SHEAF_CHECKED cli_target_reader cli_targets_of_operands;

/* Read what to harvest: pasted URLs, or with none all that has been harvested before. */
SHEAF_CHECKED cli_target_reader cli_targets_of_harvest;

/* Start it zeroed, and free it in any case. */
typedef struct {
    sheaf_gather_request request;
    sheaf_targets targets;
} cli_gathering;

SHEAF_CHECKED sheaf_status cli_read_gathering(cli *c, cli_target_reader *read_targets,
                                              cli_gathering *gathering);
void cli_gathering_free(cli_gathering *gathering);

/*
 * Run a whole command for the named kind of source: gather, and then export if -o or --as asks for
 * that. The export is in the format that was gathered from the first URL, or else in `format`.
 */
SHEAF_CHECKED sheaf_status cli_gather(cli *c, const char *kind, cli_target_reader *read_targets,
                                      const char *format);

#endif
