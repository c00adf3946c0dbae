#include "cli/cli.h"
#include "hub/hub.h"
#include "pipeline/gate.h"
#include "store/items/graphs.h"

static sheaf_status delete_all(cli *c, const sheaf_hub *hub, int64_t *deleted)
{
    int64_t source;
    sheaf_status status = cli_source_id(c, &source);
    for (size_t i = 0; i < c->operands.count && !status; i++) {
        sheaf_item item;
        sheaf_put_result result = {0};
        sheaf_named_graph graph;
        if (sheaf_store_graph(c->store, c->operands.at[i], &c->arena, &graph) &&
            (!source || graph.source == source) && sheaf_gate_delete_graph(c->store, &graph)) {
            ++*deleted;
            continue;
        }
        status = sheaf_hub_find(hub, c->operands.at[i], source, &c->arena, &item, &c->error);
        if (!status && !source && sheaf_store_count_copies(c->store, c->operands.at[i]) > 1)
            status =
                sheaf_fail(&c->error, SHEAF_CLASH,
                           "several sources have %s; pick one with --source", c->operands.at[i]);
        if (!status)
            status = sheaf_gate_delete(c->store, &item, &result, &c->error);
        *deleted += result.outcome == SHEAF_DELETED;
    }
    return status;
}

static sheaf_status run(cli *c)
{
    sheaf_status status = cli_open_store(c, SHEAF_STORE_WRITE);
    if (status)
        return status;
    sheaf_hub hub = {0};
    int64_t deleted = 0;
    sheaf_store_begin_write(c->store);
    sheaf_hub_load(&hub, c->store, NULL);
    status = sheaf_store_end(c->store, delete_all(c, &hub, &deleted), &c->error);
    sheaf_hub_free(&hub);
    if (status)
        return sheaf_fail(&c->error, status, "%s (nothing was deleted)", c->error.message);
    long long already = (long long)c->operands.count - deleted;
    cli_say("deleted %lld item%s%s", (long long)deleted, sheaf_plural(deleted),
            already ? sheaf_arena_format(&c->arena, "; %lld had been already", already) : "");
    return SHEAF_OK;
}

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
    .run = run,
};
