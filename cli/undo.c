/* `revert`, `prune` and `purge` */
#include "base/date.h"
#include "cli/batch.h"
#include "cli/history.h"
#include "cli/index.h"
#include "hub/source_settings.h"
#include "pipeline/gate.h"
#include "pipeline/revert.h"

typedef sheaf_status undoing(cli *c, const char **outcome);

static sheaf_status transact(cli *c, undoing *undo, const char **outcome)
{
    sheaf_status status = cli_open_store(c, SHEAF_STORE_WRITE);
    if (status)
        return status;
    sheaf_store_begin_write(c->store);
    return sheaf_store_end(c->store, undo(c, outcome), &c->error);
}

static sheaf_status revert(cli *c, const char **outcome)
{
    sheaf_change_set set;
    int64_t head = sheaf_store_head(c->store);
    sheaf_status status = cli_change_set(c, c->operands.at[0], &set);
    if (!status)
        status = sheaf_revert(c->store, set.id, &c->reporter, &c->error);
    *outcome = sheaf_arena_format(&c->arena,
                                  head == sheaf_store_head(c->store)
                                      ? "there is nothing of change set %s to revert"
                                      : "reverted change set %s",
                                  c->operands.at[0]);
    return status;
}

static sheaf_status run_revert(cli *c)
{
    const char *outcome = "";
    if (!cli_value(c, "message"))
        sheaf_vec_push(&c->given,
                       (cli_setting){"message", sheaf_arena_join(&c->arena, "Revert change set ",
                                                                 c->operands.at[0])});
    sheaf_status status = transact(c, revert, &outcome);
    if (!status) {
        sheaf_store_begin_write(c->store);
        status = cli_derive_stale(c, &(sheaf_tally){0});
    }
    if (!status)
        cli_say("%s", outcome);
    return status;
}

static sheaf_status prune(cli *c, const char **outcome)
{
    enum {
        DAY = 24 * 60 * 60
    };
    int64_t days = -1;
    if (cli_number(c, "older-than", 0, &days))
        return SHEAF_USAGE;
    if (days < 0)
        return sheaf_fail(&c->error, SHEAF_USAGE, "prune needs --older-than DAYS");
    int64_t count = sheaf_store_prune(c->store, sheaf_date_now() - days * DAY);
    *outcome = sheaf_arena_format(&c->arena, "forgot %lld earlier record%s", (long long)count,
                                  sheaf_plural(count));
    return SHEAF_OK;
}

static sheaf_status run_prune(cli *c)
{
    const char *outcome = "";
    sheaf_status status = transact(c, prune, &outcome);
    if (!status)
        cli_say("%s", outcome);
    return status;
}

static sheaf_status purge(cli *c, const char **outcome)
{
    sheaf_item item;
    sheaf_status status = cli_find_item(c, c->operands.at[0], &item);
    if (status)
        return status;
    *outcome = !cli_value(c, "readmit")                 ? "has been purged"
               : sheaf_store_readmit(c->store, item.id) ? "may come back"
                                                        : "had not been purged";
    return cli_value(c, "readmit") ? SHEAF_OK : sheaf_gate_purge(c->store, &item, &c->error);
}

/* The index has its words and its terms, so that is emptied, and built again as the command ends.
 */
static sheaf_status run_purge(cli *c)
{
    const char *outcome = "";
    sheaf_status status = transact(c, purge, &outcome);
    if (!status && !cli_value(c, "readmit")) {
        status = sheaf_index_wipe(c->store, &c->reporter, &c->error);
        if (!status)
            status = sheaf_store_scrub(c->store, &c->error);
        if (status)
            sheaf_error_prefix(
                &c->error,
                "it is deleted, but traces may be left in the files, so run this again: ");
    }
    if (!status)
        cli_say("%s %s", c->operands.at[0], outcome);
    return status;
}

const cli_command cli_revert = {
    .name = "revert",
    .operands = "CHANGE-SET",
    .fewest = 1,
    .most = 1,
    .summary = "undo a change set",
    .description =
        "Undoes all that a change set did, as a new change that harvesters see; or nothing,\n"
        "if any of that has been changed again. The next harvest of the sources that it\n"
        "touches asks for everything.",
    .examples = "sheaf revert 12 --message 'The source sent empty titles'",
    .options = (const cli_option[]){CLI_OPTION_MESSAGE, {0}},
    .run = run_revert,
};

const cli_command cli_prune = {
    .name = "prune",
    .operands = "",
    .summary = "forget old history",
    .description =
        "Forgets the states that ended so many days ago or earlier. Their change sets stay\n"
        "in the log, but can no longer be shown or reverted.",
    .examples = "sheaf prune --older-than 365",
    .options = (const cli_option[]){{"older-than", "DAYS", "0 forgets all history", 0},
                                    CLI_OPTION_MESSAGE,
                                    {0}},
    .run = run_prune,
};

const cli_command cli_purge = {
    .name = "purge",
    .operands = "IDENTIFIER",
    .fewest = 1,
    .most = 1,
    .summary = "take an item down for good",
    .description =
        "Deletes an item with all of its history, leaving only its tombstone, and keeps\n"
        "imports and harvests from bringing it back. This rewrites the store and its index.\n"
        "It cannot be reverted.",
    .examples = "sheaf purge oai:hub.example.org:letter-12 --message 'Takedown request'",
    .options =
        (const cli_option[]){{"readmit", NULL, "instead, let a purged item come in again", 0},
                             CLI_OPTION_AMONG,
                             CLI_OPTION_MESSAGE,
                             {0}},
    .run = run_purge,
};
