/* What the commands that visit many pages share. */
#ifndef SHEAF_CLI_CRAWLING_H
#define SHEAF_CLI_CRAWLING_H

#include "cli/gather.h"
#include "crawler/politeness.h"

// clang-format off
#define CLI_OPTIONS_POLITENESS \
    {"delay", "SECONDS", "wait this long between requests to a site (default: 0.5)", 0}, \
    {"jobs", "N", "requests at once (default: 4); with a delay, one to a site", 0}
#define CLI_OPTIONS_CRAWL \
    CLI_OPTION_SOURCE, CLI_OPTIONS_POLITENESS, \
    {"max-pages", "N", "stop after N pages for each URL", 0}, \
    {"force", NULL, "delete even if over half of the pages are gone", 0}
// clang-format on

/* Starts zeroed. */
typedef struct {
    size_t jobs;
    sheaf_politeness *politeness;
    cli_progress progress;
} cli_crawling;

/* Reads the options. End it in any case. */
SHEAF_CHECKED sheaf_status cli_crawling_begin(cli *c, cli_crawling *crawling);
void cli_crawling_end(cli_crawling *crawling);

#endif
