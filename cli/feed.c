/* `feed` and `follow` */
#include "queue/feed.h"
#include "base/iri.h"
#include "cli/broker.h"
#include "cli/gather.h"
#include "hub/settings.h"
#include "queue/follower.h"

enum {
    LONGEST_NAME = 200
};

static sheaf_status read_name(cli *c, const char *option, const char *usual, const char **name)
{
    const char *given = cli_value(c, option);
    *name = given ? given : usual;
    if (sheaf_made_of(*name, SHEAF_ALNUM "._-:") && strlen(*name) <= LONGEST_NAME)
        return SHEAF_OK;
    return sheaf_fail(&c->error, SHEAF_USAGE,
                      "--%s takes up to %d letters, digits and any of ._-: and not \"%s\"", option,
                      LONGEST_NAME, *name);
}

static sheaf_status feed(cli *c)
{
    sheaf_broker_address address;
    cli_progress progress = cli_progress_begin("changes");
    sheaf_change_feed feed = {&address,
                              .starts_over = cli_value(c, "full"),
                              .skips_backlog = cli_value(c, "from-now"),
                              .leaves_out_sets = cli_value(c, "no-sets"),
                              .ends_when_idle = cli_value(c, "until-idle"),
                              .reporter = &c->reporter,
                              .is_stopped = cli_stop_on_signal(),
                              .progress = cli_progress_show,
                              .context = &progress};
    if (feed.starts_over && feed.skips_backlog)
        return sheaf_fail(&c->error, SHEAF_USAGE, "give --full or --from-now, not both");
    progress.is_wanted &= feed.ends_when_idle;
    sheaf_status status = read_name(c, "exchange", SHEAF_USUAL_EXCHANGE, &feed.exchange);
    if (!status)
        status = cli_broker_address(c, &address);
    if (!status)
        status = cli_open_store(c, SHEAF_STORE_WRITE);
    if (!status && !feed.ends_when_idle)
        cli_say("publishing the changes of %s to %s at %s", c->store_path, feed.exchange,
                address.shown);
    if (!status)
        status = sheaf_change_feed_run(&feed, c->store, &c->error);
    if (!status)
        cli_say("%lld graph%s published", (long long)feed.graphs, sheaf_plural(feed.graphs));
    return status;
}

typedef struct {
    cli *c;
    sheaf_follower follower;
    cli_progress progress;
} following;

static void show_applied(void *context, int64_t applied)
{
    following *f = context;
    if (!applied && !f->follower.ends_when_idle)
        cli_say("following %s at %s into %s", f->follower.exchange, f->follower.address->shown,
                sheaf_iri_without_credentials(&f->c->arena, f->follower.url));
    if (f->follower.ends_when_idle)
        cli_progress_show(&f->progress, applied, -1);
}

static sheaf_status follow(cli *c)
{
    sheaf_broker_address address;
    sheaf_http_options http = {SHEAF_USUAL_TIMEOUT, sheaf_setting_value(NULL, "admin-email"),
                               .reporter = &c->reporter};
    following f = {c,
                   {&address, .url = c->operands.at[0], .http = &http,
                    .ends_when_idle = cli_value(c, "until-idle"),
                    .is_stopped = cli_stop_on_signal(), .progress = show_applied, .context = &f},
                   cli_progress_begin("changes")};
    sheaf_follower *follower = &f.follower;
    sheaf_status status = cli_url(c, &follower->url);
    if (!status)
        status = read_name(c, "exchange", SHEAF_USUAL_EXCHANGE, &follower->exchange);
    if (!status)
        status = read_name(c, "queue", "sheaf.follower", &follower->queue);
    if (!status)
        status = cli_seconds(c, "timeout", &http.timeout);
    if (!status)
        status = cli_ca_file(c, &http.ca_file);
    if (!status)
        status = cli_broker_address(c, &address);
    if (!status)
        status = sheaf_follower_run(follower, &c->error);
    if (!status)
        cli_say("%lld applied, %lld set aside", (long long)follower->applied,
                (long long)follower->set_aside);
    c->has_set_aside = follower->set_aside && follower->ends_when_idle;
    return status;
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
    .run = feed,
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
    .run = follow,
};
