/* `list ls`, `list show` and `list find` */
#include "cli/lists/order.h"
#include "ops/lists/lists.h"

static sheaf_status run_ls(cli *c)
{
    static const char *const columns[] = {"identifier", "count", "title", NULL};
    sheaf_list_lists_request request = {.owner = cli_value(c, "owner"),
                                        .source = cli_value(c, "source"),
                                        .holding = cli_value(c, "holding")};
    sheaf_status status = cli_open_rows(c, columns);
    return status ? status : cli_close_rows(c, sheaf_op_list_lists(&c->op, &request));
}

static sheaf_status read_page(cli *c, sheaf_show_list_request *request)
{
    sheaf_status status = cli_order(c, "sort", SHEAF_MEMBER_ORDERS, &request->order);
    if (!status)
        status = cli_number(c, "page", 1, &request->page);
    if (!status)
        status = cli_number(c, "limit", 1, &request->limit);
    if (!status && cli_has(c, "page") + cli_has(c, "after") + cli_has(c, "before") > 1)
        status =
            sheaf_fail(&c->op.error, SHEAF_USAGE, "give only one of --page, --after and --before");
    request->shows_all = !request->page && cli_row_style_of(c) != CLI_ALIGNED;
    return status;
}

static sheaf_status run_show(cli *c)
{
    static const char *const columns[] = {"position", "member", "proxy", "title", NULL};
    sheaf_show_list_request request = {.list = cli_item(c, c->operands.at[0]),
                                       .after = cli_value(c, "after"),
                                       .before = cli_value(c, "before"),
                                       .is_brief = !cli_has(c, "json")};
    sheaf_status status = read_page(c, &request);
    if (!status)
        status = cli_open_rows(c, columns);
    if (status)
        return status;
    c->rows_key = "members";
    status = sheaf_op_show_list(&c->op, &request, &c->result);
    long long members = json_integer_value(json_object_get(c->result.json, "count"));
    if (!status && c->rows.style == CLI_ALIGNED && (long long)c->rows.count < members)
        cli_say("showing %zu of %lld members; see --page and --limit", c->rows.count, members);
    return cli_close_rows(c, status);
}

static sheaf_status run_find(cli *c)
{
    sheaf_find_member_request request = {cli_item(c, c->operands.at[0]), c->operands.at[1]};
    sheaf_status status = sheaf_op_find_member(&c->op, &request, &c->result);
    if (!status)
        status = cli_open_output(c);
    if (status)
        return status;
    json_t *positions = json_object_get(c->result.json, "positions");
    if (cli_has(c, "json"))
        cli_put_json(c, positions);
    else if (!json_array_size(positions))
        cli_say("%s is not in %s", request.member, request.list.name);
    else
        for (size_t i = 0; i < json_array_size(positions); i++)
            cli_put_json(c, json_array_get(positions, i));
    return cli_close_output(c, SHEAF_OK);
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

const cli_command cli_list_show = {
    .name = "list show",
    .operands = "LIST",
    .fewest = 1,
    .most = 1,
    .summary = "show a list's members in order",
    .description =
        "Shows the position, IRI, proxy and title of each member. LIST is a list's name,\n"
        "an item's id, its OAI identifier here or at its source, or the IRI of its\n"
        "aggregation. In a pipe, the columns are separated by tabs and every member is\n"
        "printed. --json gives more fields, and the tokens \"next\" and \"prev\", which keep\n"
        "their place while others edit the list. FIELD is title, creator, subject,\n"
        "publisher, year, call-number, contributor or identifier.",
    .examples = "sheaf list show estuary-school\n"
                "sheaf list show 'https://hub.example.org/items/estuary-school#aggregation'\n"
                "sheaf list show estuary-school --sort title --page 2 --limit 3 --json",
    .options =
        (const cli_option[]){
            {"limit", "N", "show at most N members (default for a page: page-size)", 0},
            {"page", "N", "show page N", 0},
            {"after", "PROXY", "start after this proxy, or at the token \"next\"", 0},
            {"before", "PROXY", "end before this proxy, or at the token \"prev\"", 0},
            {"sort", "FIELD", "in the order of FIELD; positions stay the stored ones", 0},
            CLI_OPTION_REVERSE,
            CLI_OPTION_AMONG,
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run_show,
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
