/* `list ls` and `list find`, and what the other commands for lists share. */
#include "cli/list.h"

#include "store/members/holdings.h"

sheaf_status cli_find_list(cli *c, const char *name, bool to_edit, sheaf_hub *hub,
                           sheaf_place *list)
{
    sheaf_hub_load(hub, c->store, NULL);
    int64_t source;
    sheaf_item item;
    sheaf_status status = cli_source_id(c, &source);
    if (!status)
        status = sheaf_list_find(hub, name, source, to_edit, &c->arena, &item, &c->error);
    if (status)
        return status;
    *list = sheaf_hub_item_place(hub, &item, &c->arena);
    if (item.space != SHEAF_SPACE_OWN && !item.aggregation)
        sheaf_warn(
            &c->reporter,
            "%s came without a Resource Map, so any members that it has are not known here; harvest its source with --format oai_ore",
            name);
    return SHEAF_OK;
}

sheaf_status cli_order(cli *c, const char *option, const char *allowed, sheaf_order *order)
{
    const char *name = cli_value(c, option);
    *order = (sheaf_order){name ? sheaf_field_named(sheaf_str_of(name)) : SHEAF_NO_FIELD,
                           cli_value(c, "reverse") != NULL};
    if (!name && order->is_reversed)
        return sheaf_fail(&c->error, SHEAF_USAGE, "--reverse needs --%s", option);
    if (name && !sheaf_among(sheaf_field_name(order->field), allowed))
        return sheaf_fail(&c->error, SHEAF_USAGE, "--%s takes one of %s; not \"%s\"", option,
                          allowed, name);
    return SHEAF_OK;
}

/* An item is found under any name that a list may have for it. */
static sheaf_status find_holdings(cli *c, const sheaf_hub *hub, const char *name, int64_t list,
                                  sheaf_holdings *holdings)
{
    sheaf_member member;
    sheaf_item item = {0};
    sheaf_status status =
        sheaf_list_member_named(hub, sheaf_str_of(name), &c->arena, &member, &c->error);
    if (status)
        return status;
    bool is_item = member.link ? sheaf_store_item(c->store, member.link, &c->arena, &item)
                               : sheaf_hub_item_known_as(hub, member.iri, 0, &c->arena, &item);
    if (is_item)
        sheaf_store_holdings_of_item(c->store, list, &item, holdings);
    /* A list that came from elsewhere may have the very name, as text. */
    const char *typed = sheaf_arena_copy(&c->arena, sheaf_str_trim(sheaf_str_of(name)));
    if (!is_item || member.link ||
        !(sheaf_same(typed, item.aggregation) || sheaf_equal(typed, item.key)))
        sheaf_store_holdings(c->store, list, &(sheaf_member){.iri = typed}, holdings);
    return SHEAF_OK;
}

/* The lists that --holding and --owner leave, in rising order. One may come several times. */
static sheaf_status narrow(cli *c, const sheaf_hub *hub, sheaf_numbers *lists)
{
    const char *owner = cli_value(c, "owner");
    const char *held = cli_value(c, "holding");
    sheaf_numbers owned = {0};
    if (owner)
        sheaf_lists_of(hub, owner, held ? &owned : lists);
    sheaf_holdings holdings = {0};
    sheaf_status status = held ? find_holdings(c, hub, held, 0, &holdings) : SHEAF_OK;
    for (size_t i = 0; i < holdings.found.count; i++)
        if (!owner || sheaf_ids_have((sheaf_ids){owned.at, owned.count}, holdings.found.at[i].list))
            sheaf_vec_push(lists, holdings.found.at[i].list);
    sheaf_vec_free(&owned);
    sheaf_ids_sort(lists->at, lists->count);
    sheaf_holdings_free(&holdings);
    return status;
}

static sheaf_status print_lists(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"identifier", "count", "title", NULL};
    sheaf_hub hub = {0};
    sheaf_hub_load(&hub, c->store, NULL);
    int64_t source;
    sheaf_numbers chosen = {0};
    bool is_narrowed = cli_value(c, "owner") || cli_value(c, "holding");
    sheaf_status status = cli_source_id(c, &source);
    if (!status)
        status = narrow(c, &hub, &chosen);
    sheaf_arena arena = {0};
    cli_rows rows = cli_rows_begin(c, output, columns);
    sheaf_item item = {0};
    for (size_t next = 0; !status; sheaf_arena_clear(&arena)) {
        while (next < chosen.count && chosen.at[next] <= item.id)
            next++;
        if (is_narrowed ? next == chosen.count ||
                              !sheaf_store_item(c->store, chosen.at[next], &arena, &item)
                        : !sheaf_store_next_list(c->store, item.id, &arena, &item))
            break;
        sheaf_place list = sheaf_hub_item_place(&hub, &item, &arena);
        if (!source || item.source == source)
            status = cli_rows_add(&rows, sheaf_list_to_json(&hub, &list, &arena), &c->error);
    }
    cli_rows_end(&rows, "");
    sheaf_vec_free(&chosen);
    sheaf_arena_free(&arena);
    sheaf_hub_free(&hub);
    return status;
}

static sheaf_status run_ls(cli *c)
{
    return cli_print_from_store(c, print_lists);
}

static sheaf_status print_positions(cli *c, sheaf_output *output)
{
    sheaf_hub hub = {0};
    sheaf_place list = {0};
    sheaf_holdings holdings = {0};
    sheaf_numbers places = {0};
    sheaf_status status = cli_find_list(c, c->operands.at[0], false, &hub, &list);
    if (!status)
        status = find_holdings(c, &hub, c->operands.at[1], list.item.id, &holdings);
    for (size_t i = 0; i < holdings.found.count; i++)
        sheaf_vec_push(&places, holdings.found.at[i].number);
    sheaf_store_member_positions(c->store, list.item.id, &places);
    bool is_json = cli_value(c, "json") != NULL;
    sheaf_buf *out = &output->pending;
    sheaf_buf_put(out, is_json && !status ? "[" : "");
    for (size_t i = 0; i < places.count; i++)
        sheaf_buf_format(out, "%s%lld%s", is_json && i ? "," : "", (long long)places.at[i],
                         is_json ? "" : "\n");
    sheaf_buf_put(out, is_json && !status ? "]\n" : "");
    if (!status && !places.count && !is_json)
        cli_say("%s is not in %s", c->operands.at[1], c->operands.at[0]);
    sheaf_vec_free(&places);
    sheaf_holdings_free(&holdings);
    sheaf_hub_free(&hub);
    return status;
}

static sheaf_status run_find(cli *c)
{
    return cli_print_from_store(c, print_positions);
}

const cli_command cli_list_ls = {
    .name = "list ls",
    .operands = "",
    .summary = "list the lists, and the other items that have members",
    .description =
        "Lists people's lists and every other item that has members: its identifier, the\n"
        "number of members, and its title.",
    .examples = "sheaf list ls\n"
                "sheaf list ls --owner ann --holding https://example.org/books/1",
    .options = (const cli_option[]){{"owner", "NAME", "only the lists of this owner", 0},
                                    {"holding", "IRI",
                                     "only those that have this IRI or item as a member", 0},
                                    {"source", "NAME", "only the items of this source", 0},
                                    CLI_OPTION_JSON,
                                    CLI_OPTION_OUTPUT,
                                    {0}},
    .run = run_ls,
};

const cli_command cli_list_find = {
    .name = "list find",
    .operands = "LIST IRI",
    .fewest = 2,
    .most = 2,
    .summary = "print a member's positions",
    .description =
        "Prints each position at which LIST has the IRI or item, one to a line; none if it\n"
        "is no member.",
    .examples = "sheaf list find reading https://example.org/books/1",
    .options = (const cli_option[]){CLI_OPTION_AMONG, CLI_OPTION_JSON, CLI_OPTION_OUTPUT, {0}},
    .run = run_find,
};
