#include "cli/list.h"

static sheaf_status read_options(cli *c, bool is_terminal, sheaf_list_page *page)
{
    page->after = cli_value(c, "after");
    page->before = cli_value(c, "before");
    sheaf_status status = cli_number(c, "page", 1, &page->number);
    page->limit = page->number || is_terminal ? page->hub->page_size : page->list->item.members;
    if (!status)
        status = cli_number(c, "limit", 1, &page->limit);
    if (!status && (page->number > 0) + (page->after != NULL) + (page->before != NULL) > 1)
        status =
            sheaf_fail(&c->error, SHEAF_USAGE, "give only one of --page, --after and --before");
    return status;
}

static json_t *columns_of(sheaf_list_page *page, const sheaf_hub_member *member)
{
    sheaf_hub_member_fields(page->hub, page->list, member, &page->fields);
    return json_pack("{sI so so so}", "position", (json_int_t)member->position, "member",
                     sheaf_json_text(member->iri), "proxy", sheaf_json_text(member->proxy), "title",
                     sheaf_json_text(member->is_gone
                                         ? member->place.item.deleted ? "(deleted)" : "(withheld)"
                                         : sheaf_fields_first(&page->fields, SHEAF_FIELD_TITLE)));
}

static sheaf_status print_page(cli *c, sheaf_list_page *page, cli_rows *rows)
{
    /* The members are streamed into the object, in place of its closing brace. */
    if (rows->is_json) {
        sheaf_buf *out = &rows->output->pending;
        sheaf_json_write(out, sheaf_list_page_to_json(page));
        sheaf_buf_cut(out, out->size - 1);
        sheaf_buf_put(out, ",\"members\":");
    }
    sheaf_status status = SHEAF_OK;
    for (sheaf_hub_member member; !status && sheaf_list_page_next(page, &member);)
        status = cli_rows_add(
            rows, (rows->is_json ? sheaf_member_to_json : columns_of)(page, &member), &c->error);
    if (rows->is_aligned && page->count < page->list->item.members)
        cli_say("showing %lld of %lld members; see --page and --limit", (long long)page->count,
                (long long)page->list->item.members);
    return status;
}

static sheaf_status print_members(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"position", "member", "proxy", "title", NULL};
    sheaf_hub hub = {0};
    sheaf_place list;
    sheaf_list_page page = {.hub = &hub, .list = &list};
    cli_rows rows = cli_rows_begin(c, output, columns);
    sheaf_status status = cli_order(c, "sort", SHEAF_MEMBER_ORDERS, &page.order);
    if (!status)
        status = cli_find_list(c, c->operands.at[0], false, &hub, &list);
    if (!status)
        status = read_options(c, rows.is_aligned, &page);
    if (!status)
        status = sheaf_list_page_open(&page, &c->error);
    if (!status)
        status = print_page(c, &page, &rows);
    if (!status)
        cli_rows_end(&rows, "}");
    status = sheaf_list_page_close(&page, status, &c->error);
    sheaf_buf_free(&rows.held);
    sheaf_hub_free(&hub);
    return status;
}

static sheaf_status run(cli *c)
{
    return cli_print_from_store(c, print_members);
}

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
    .run = run,
};
