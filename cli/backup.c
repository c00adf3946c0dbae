#include "cli/cli.h"
#include "store/file/maintenance.h"

static sheaf_status run(cli *c)
{
    if (sheaf_is_packed_name(c->operands.at[0]))
        sheaf_warn(
            &c->reporter,
            "%s: in spite of its name, this is a plain store, whose records are compressed already",
            c->operands.at[0]);
    sheaf_status status = cli_open_store(c, SHEAF_STORE_AS_IT_IS);
    if (!status)
        status = sheaf_store_back_up(c->store, c->operands.at[0], &c->error);
    if (!status)
        cli_say("copied %s to %s", c->store_path, c->operands.at[0]);
    return status;
}

const cli_command cli_backup = {
    .name = "backup",
    .operands = "FILE",
    .fewest = 1,
    .most = 1,
    .summary = "copy the store, even while it is served and written",
    .description =
        "Copies the store as it is at one moment. FILE is replaced whole or not at all,\n"
        "and is a store itself. Readers and writers go on meanwhile.",
    .examples = "sheaf backup /var/backups/hub.db\n"
                "sheaf check --db /var/backups/hub.db",
    .run = run,
};
