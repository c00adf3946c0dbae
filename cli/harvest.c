#include "harvester/harvest.h"
#include "base/date.h"
#include "cli/gather.h"
#include "oai/protocol.h"

static sheaf_status harvest_one(cli *c, cli_fetching *job, const char *url, sheaf_tally *tally,
                                sheaf_buf *source)
{
    sheaf_harvest harvest = {
        .url = url,
        .format = job->format,
        .set = cli_value(c, "set"),
        .from = cli_value(c, "from"),
        .until = cli_value(c, "until"),
        .source_name = cli_value(c, "source"),
        .mirror = cli_value(c, "mirror") != NULL,
        .retries = job->retries,
        .http = job->http,
        .hosts = &job->hosts,
        .reporter = &c->reporter,
    };
    sheaf_status status = sheaf_harvest_run(&harvest, c->store, &c->error);
    *tally = harvest.tally;
    *source = harvest.source;
    return status;
}

static sheaf_status run(cli *c)
{
    static const char *const dates[] = {"from", "until"};
    for (size_t i = 0; i < SHEAF_COUNT(dates); i++) {
        const char *date = cli_value(c, dates[i]);
        if (date && !sheaf_date_parse(date, &(sheaf_date_span){0}))
            return sheaf_fail(&c->error, SHEAF_USAGE,
                              "--%s takes a date as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ, not \"%s\"",
                              dates[i], date);
    }
    const char *format = cli_value(c, "format");
    return cli_gather(c, &(cli_fetching){.format = format ? format : SHEAF_OAI_DC}, harvest_one);
}

const cli_command cli_harvest = {
    .name = "harvest",
    .operands = "URL...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "gather records from OAI-PMH repositories",
    .description =
        "Gathers the records of each OAI-PMH repository into the store, page by page, and\n"
        "applies its deletions. Resource Maps become statements and ordered members. It\n"
        "is safe to run again: only what differs is written.",
    .examples = "sheaf harvest https://repository.example.org/oai\n"
                "sheaf harvest https://hub.example.org/oai --format oai_ore -o maps.nt\n"
                "sheaf harvest https://repository.example.org/oai --set theses --from 2026-01-01",
    .options =
        (const cli_option[]){
            {"format", "PREFIX", "the metadataPrefix to ask for (default: oai_dc)", 0},
            {"set", "SPEC", "only this set", 0},
            {"from", "DATE", "only records changed since DATE", 0},
            {"until", "DATE", "only records last changed up to DATE", 0},
            CLI_OPTION_SOURCE,
            CLI_OPTION_MIRROR,
            CLI_OPTIONS_NETWORK,
            CLI_OPTIONS_EXPORT,
            CLI_OPTION_SUMMARY,
            {0},
        },
    .run = run,
};
