/* `queue harvest`, `queue crawl`, `queue map` and `queue enrich` */
#include "cli/gather/gather.h"
#include "cli/jobs/broker.h"
#include "cli/recipes/recipes.h"
#include "jobs/amqp/queues.h"

static sheaf_status submit(cli *c, sheaf_queue_request request)
{
    static const char *const columns[] = {"id", "command", "subject", NULL};
    sheaf_broker_address broker;
    request.broker = &broker;
    sheaf_status status = cli_broker_address(c, &broker);
    if (!status)
        status = cli_open_rows(c, columns);
    return status ? status : cli_close_rows(c, sheaf_op_queue_jobs(&c->op, &request, &c->result));
}

static sheaf_status submit_gathering(cli *c, const char *kind, cli_target_reader *read_targets)
{
    cli_gathering gathering = {0};
    sheaf_status status = cli_read_gathering(c, read_targets, &gathering);
    if (!status)
        status = submit(c, (sheaf_queue_request){.kind = sheaf_source_kind_named(kind),
                                                 .gathering = &gathering.request});
    cli_gathering_free(&gathering);
    return status;
}

static sheaf_status submit_recipe(cli *c, sheaf_recipe_kind kind)
{
    sheaf_recipe_request recipe = cli_recipe_request(c, kind);
    return submit(c, (sheaf_queue_request){.recipe = &recipe});
}

static sheaf_status run_harvest(cli *c)
{
    return submit_gathering(c, SHEAF_SOURCE_OAI, cli_targets_of_harvest);
}

static sheaf_status run_crawl(cli *c)
{
    return submit_gathering(c, SHEAF_SOURCE_CRAWL, cli_targets_of_operands);
}

static sheaf_status run_map(cli *c)
{
    return submit_recipe(c, SHEAF_MAPPING);
}

static sheaf_status run_enrich(cli *c)
{
    return submit_recipe(c, SHEAF_ENRICHMENT);
}

#define OPTIONS_SUBMIT CLI_OPTION_BROKER, CLI_OPTION_JSON, CLI_OPTION_MESSAGE

const cli_command cli_queue_harvest = {
    .name = "queue harvest",
    .operands = "[URL...]",
    .most = CLI_ANY,
    .summary = "have workers harvest OAI-PMH repositories",
    .description =
        "Queues a job for each URL, which does what `sheaf harvest` would, and prints its\n"
        "id. That needs no store. With no URL, it queues all that the store has harvested.",
    .examples = "sheaf queue harvest https://repository.example.org/oai --format mods\n"
                "sheaf queue harvest --db hub.db",
    .options = (const cli_option[]){CLI_OPTIONS_HARVEST, CLI_OPTIONS_REQUESTS, OPTIONS_SUBMIT, {0}},
    .run = run_harvest,
};

const cli_command cli_queue_crawl = {
    .name = "queue crawl",
    .operands = "URL...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "have workers crawl hubs",
    .description =
        "Queues a job for each URL, which does what `sheaf crawl` would, and prints its id.\n"
        "That needs no store.",
    .examples = "sheaf queue crawl https://hub.example.org/",
    .options = (const cli_option[]){CLI_OPTIONS_CRAWL, CLI_OPTIONS_REQUESTS, OPTIONS_SUBMIT, {0}},
    .run = run_crawl,
};

const cli_command cli_queue_map = {
    .name = "queue map",
    .operands = "[STYLESHEET]",
    .most = 1,
    .summary = "have workers map a batch",
    .description = "Remembers a mapping in the store, as `sheaf map` would, and queues a job that\n"
                   "applies it to the items that are there.",
    .examples = "sheaf queue map mods-to-edm.xsl --source library",
    .options = (const cli_option[]){CLI_OPTIONS_MAPPING, CLI_OPTIONS_BATCH, OPTIONS_SUBMIT, {0}},
    .run = run_map,
};

const cli_command cli_queue_enrich = {
    .name = "queue enrich",
    .operands = "[STEP...]",
    .most = CLI_ANY,
    .summary = "have workers enrich a batch",
    .description =
        "Remembers a chain in the store, as `sheaf enrich` would, and queues a job that\n"
        "applies it to the items that are there.",
    .examples = "sheaf queue enrich tidy dates --source library",
    .options = (const cli_option[]){CLI_OPTIONS_BATCH, OPTIONS_SUBMIT, {0}},
    .run = run_enrich,
};
