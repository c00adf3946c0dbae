#include "cli/cli.h"
#include "store/file/maintenance.h"

static sheaf_status run(cli *c)
{
    sheaf_store *backup = NULL;
    int64_t restamped = 0;
    sheaf_status status =
        sheaf_store_open(c->operands.at[0], SHEAF_STORE_AS_IT_IS, &c->reporter, &backup, &c->error);
    if (!status)
        status = cli_open_without_upgrade(c, SHEAF_STORE_CREATE);
    if (!status)
        status = sheaf_store_restore(c->store, backup, &restamped, &c->error);
    sheaf_store_close(backup);
    if (!status)
        status = cli_upgrade(c);
    if (!status)
        cli_say("restored %s from %s; its %lld live item%s got a new datestamp", c->store_path,
                c->operands.at[0], (long long)restamped, sheaf_plural(restamped));
    return status;
}

const cli_command cli_restore = {
    .name = "restore",
    .operands = "FILE",
    .fewest = 1,
    .most = 1,
    .summary = "replace all that the store holds with a backup",
    .description =
        "Replaces the store's contents with those of FILE, even while it is served. Every\n"
        "live item gets a new datestamp, so that harvesters take it again.",
    .examples = "sheaf restore /var/backups/hub.db",
    .options = (const cli_option[]){CLI_OPTION_MESSAGE, {0}},
    .run = run,
};
