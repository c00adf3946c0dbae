/* `feed` and `follow` */
#include "feed/feed.h"
#include "cli/gather/network.h"
#include "cli/jobs/broker.h"
#include "feed/follower.h"
#include "hub/settings.h"

enum {
    LONGEST_NAME = 200
};

static sheaf_status read_name(cli *c, const char *option, const char *usual, const char **name)
{
    const char *given = cli_value(c, option);
    *name = given ? given : usual;
    if (sheaf_made_of(*name, SHEAF_ALNUM "._-:") && strlen(*name) <= LONGEST_NAME)
        return SHEAF_OK;
    return sheaf_fail(&c->op.error, SHEAF_USAGE,
                      "--%s takes up to %d letters, digits and any of ._-: and not \"%s\"", option,
                      LONGEST_NAME, *name);
}

static sheaf_status run_feed(cli *c)
{
    sheaf_broker_address broker;
    sheaf_feed_request request = {
        .sink_kind = "amqp",
        .sink = {.broker = &broker, .reporter = c->op.reporter, .is_stopped = cli_stop_on_signal()},
        .starts_over = cli_has(c, "full"),
        .skips_backlog = cli_has(c, "from-now"),
        .leaves_out_sets = cli_has(c, "no-sets"),
        .ends_when_idle = cli_has(c, "until-idle")};
    if (request.starts_over && request.skips_backlog)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "give --full or --from-now, not both");
    sheaf_status status = read_name(c, "exchange", SHEAF_USUAL_EXCHANGE, &request.sink.name);
    if (!status)
        status = cli_broker_address(c, &broker);
    if (!status)
        status = sheaf_op_open(&c->op, SHEAF_STORE_WRITE);
    if (!status && !request.ends_when_idle)
        cli_say("publishing the changes of %s to %s at %s", c->op.store_path, request.sink.name,
                broker.shown);
    return status ? status : sheaf_op_feed(&c->op, &request, &c->result);
}

static sheaf_status run_follow(cli *c)
{
    sheaf_broker_address broker;
    sheaf_http_options http = {.timeout = SHEAF_USUAL_TIMEOUT,
                               .contact = sheaf_setting_value(NULL, "admin-email"),
                               .reporter = c->op.reporter};
    sheaf_follow_request request = {.broker = &broker,
                                    .sink_kind = "graph-store",
                                    .sink = {.name = c->operands.at[0],
                                             .http = &http,
                                             .reporter = c->op.reporter,
                                             .is_stopped = cli_stop_on_signal()},
                                    .ends_when_idle = cli_has(c, "until-idle")};
    sheaf_status status = sheaf_op_check_url(&c->op, &request.sink.name);
    if (!status)
        status = read_name(c, "exchange", SHEAF_USUAL_EXCHANGE, &request.exchange);
    if (!status)
        status = read_name(c, "queue", "sheaf.follower", &request.queue);
    if (!status)
        status = cli_seconds(c, "timeout", &http.timeout);
    if (!status)
        status = cli_ca_file(c, &http.ca_file);
    if (!status)
        status = cli_broker_address(c, &broker);
    return status ? status : sheaf_op_follow(&c->op, &request, &c->result);
}

// clang-format off
#define OPTION_EXCHANGE {"exchange", "NAME", "default: " SHEAF_USUAL_EXCHANGE, 0}
// clang-format on

const cli_command cli_feed = {
    .name = "feed",
    .operands = "",
    .is_service = true,
    .summary = "publish the store's changes to RabbitMQ",
    .description =
        "Publishes each graph that changes to an exchange, until it is interrupted. The store\n"
        "remembers how far it has got, and the first run sends everything. Nothing goes out\n"
        "until a queue is bound, so start `sheaf follow` or your own consumer first.",
    .examples = "sheaf feed --broker-file /etc/sheaf/broker --db hub.db\n"
                "sheaf feed --exchange backfill --full --until-idle",
    .options =
        (const cli_option[]){OPTION_EXCHANGE,
                             {"full", NULL, "send everything again", 0},
                             {"from-now", NULL, "pass over what has not gone out yet", 0},
                             {"no-sets", NULL, "leave out the maps of the hub and its sets", 0},
                             {"until-idle", NULL, "end once all changes have gone out", 0},
                             CLI_OPTION_BROKER,
                             {0}},
    .run = run_feed,
};

const cli_command cli_follow = {
    .name = "follow",
    .operands = "URL",
    .fewest = 1,
    .most = 1,
    .is_storeless = true,
    .is_service = true,
    .summary = "keep a triple store equal to the change feed",
    .description =
        "Applies what `sheaf feed` publishes to the SPARQL Graph Store at URL, until it is\n"
        "interrupted. Its queue keeps the changes while it is away. It needs no store. A\n"
        "password for the triple store belongs in ~/.netrc.",
    .examples = "sheaf follow http://localhost:8890/sparql-graph-crud-auth",
    .options = (const cli_option[]){OPTION_EXCHANGE,
                                    {"queue", "NAME",
                                     "one for each triple store (default: sheaf.follower)", 0},
                                    {"until-idle", NULL, "end once the queue is empty", 0},
                                    CLI_OPTION_TIMEOUT,
                                    CLI_OPTION_CA_FILE,
                                    CLI_OPTION_BROKER,
                                    {0}},
    .run = run_follow,
};
