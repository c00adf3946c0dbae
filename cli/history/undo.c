/* `revert`, `delete`, `purge` and `prune` */
#include "cli/history/change_set.h"

static sheaf_status run_revert(cli *c)
{
    int64_t change_set;
    sheaf_status status = cli_change_set(c, c->operands.at[0], &change_set);
    return status ? status : sheaf_op_revert(&c->op, change_set, &c->result);
}

static sheaf_status run_delete(cli *c)
{
    sheaf_item_name *items = sheaf_arena_alloc(&c->op.arena, c->operands.count * sizeof *items);
    for (size_t i = 0; i < c->operands.count; i++)
        items[i] = cli_item(c, c->operands.at[i]);
    return sheaf_op_delete(&c->op, &(sheaf_delete_request){items, c->operands.count}, &c->result);
}

static sheaf_status run_purge(cli *c)
{
    sheaf_item_name item = cli_item(c, c->operands.at[0]);
    return cli_has(c, "readmit") ? sheaf_op_readmit(&c->op, item, &c->result)
                                 : sheaf_op_purge(&c->op, item, &c->result);
}

static sheaf_status run_prune(cli *c)
{
    if (!cli_has(c, "older-than"))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "prune needs --older-than DAYS");
    int64_t days = 0;
    sheaf_status status = cli_number(c, "older-than", 0, &days);
    return status ? status : sheaf_op_prune(&c->op, days, &c->result);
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

const cli_command cli_delete = {
    .name = "delete",
    .operands = "IDENTIFIER...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "delete items, leaving tombstones for harvesters",
    .description =
        "Deletes all of the items or none. Each leaves a tombstone, and leaves its\n"
        "parents; its children stay. An item is named by its OAI identifier, its id, its\n"
        "identifier at its source, or the IRI of its aggregation. A named graph goes by\n"
        "its IRI.",
    .examples = "sheaf delete oai:hub.example.org:tide-tables\n"
                "sheaf delete 2492 --source library",
    .options =
        (const cli_option[]){
            CLI_OPTION_AMONG,
            CLI_OPTION_MESSAGE,
            {0},
        },
    .run = run_delete,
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
