#include "cli/rows.h"
#include "hub/record.h"

static json_t *describe(const sheaf_hub *hub, const sheaf_place *list, sheaf_arena *arena)
{
    const sheaf_source *source = sheaf_store_source(hub->store, list->item.source);
    return json_pack("{so so so sI so}", "identifier",
                     sheaf_json_text(sheaf_store_identifier(hub->store, &list->item, arena)),
                     "aggregation", sheaf_json_text(list->aggregation), "source",
                     sheaf_json_text(source ? source->name : NULL), "count",
                     (json_int_t)list->item.members, "title",
                     sheaf_json_text(sheaf_hub_title(hub, list, arena)));
}

static sheaf_status print_lists(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"identifier", "count", "title", NULL};
    sheaf_hub hub = {0};
    sheaf_hub_load(&hub, c->store, NULL);
    sheaf_arena arena = {0};
    cli_rows rows = cli_rows_begin(c, output, columns);
    int64_t source;
    sheaf_status status = cli_source_id(c, &source);
    for (sheaf_item item = {0}; !status && sheaf_store_next_list(c->store, item.id, &arena, &item);
         sheaf_arena_clear(&arena)) {
        sheaf_place list = sheaf_hub_item_place(&hub, &item, &arena);
        if (!source || item.source == source)
            status = cli_rows_add(&rows, describe(&hub, &list, &arena), &c->error);
    }
    cli_rows_end(&rows, "");
    sheaf_arena_free(&arena);
    sheaf_hub_free(&hub);
    return status;
}

static sheaf_status run_ls(cli *c)
{
    return cli_print_from_store(c, print_lists);
}

/* The members to show. */
typedef struct {
    int64_t skip, limit;
} window;

static sheaf_status position_of(cli *c, const sheaf_hub *hub, const sheaf_place *list,
                                const char *proxy, int64_t *position)
{
    *position = sheaf_hub_proxy_position(hub, list, proxy);
    return *position ? SHEAF_OK
                     : sheaf_fail(&c->error, SHEAF_NOT_FOUND, "%s has no proxy %s",
                                  c->operands.at[0], proxy);
}

static sheaf_status choose_window(cli *c, const sheaf_hub *hub, const sheaf_place *list,
                                  bool is_terminal, window *w)
{
    const char *after = cli_value(c, "after");
    const char *before = cli_value(c, "before");
    int64_t page = 0;
    sheaf_status status = cli_number(c, "page", 1, &page);
    *w = (window){0, page || is_terminal ? hub->page_size : list->item.members};
    if (!status)
        status = cli_number(c, "limit", 1, &w->limit);
    if (!status && (page > 0) + (after != NULL) + (before != NULL) > 1)
        status =
            sheaf_fail(&c->error, SHEAF_USAGE, "give only one of --page, --after and --before");
    if (status)
        return status;
    if (after)
        return position_of(c, hub, list, after, &w->skip);
    if (before) {
        int64_t end;
        status = position_of(c, hub, list, before, &end);
        w->limit = w->limit < end - 1 ? w->limit : end - 1;
        w->skip = end - 1 - w->limit;
        return status;
    }
    w->skip = page ? (page - 1) * w->limit : 0;
    if (w->skip && w->skip >= list->item.members)
        return sheaf_fail(&c->error, SHEAF_NOT_FOUND,
                          "%s has no page %lld: it has %lld member%s, at %lld to a page",
                          c->operands.at[0], (long long)page, (long long)list->item.members,
                          sheaf_plural(list->item.members), (long long)w->limit);
    return SHEAF_OK;
}

static json_t *row_of(const sheaf_hub *hub, const sheaf_place *list, const sheaf_hub_member *member,
                      bool is_json, sheaf_arena *arena)
{
    json_t *row = json_pack("{sI so so so}", "position", (json_int_t)member->position,
                            is_json ? "proxyFor" : "member", sheaf_json_text(member->iri), "proxy",
                            sheaf_json_text(member->proxy), "title",
                            sheaf_json_text(sheaf_hub_member_title(hub, list, member, arena)));
    if (is_json) {
        json_object_set_new(row, "proxyIn", sheaf_json_text(list->aggregation));
        json_object_set_new(row, "prev", sheaf_json_text(member->prev));
        json_object_set_new(row, "next", sheaf_json_text(member->next));
    }
    return row;
}

static sheaf_status print_window(cli *c, const sheaf_hub *hub, const sheaf_place *list,
                                 cli_rows *rows)
{
    window w;
    sheaf_status status = choose_window(c, hub, list, rows->is_aligned, &w);
    if (status)
        return status;
    if (rows->is_json) {
        /* The members are streamed into the object, in place of its closing brace. */
        sheaf_buf *out = &rows->output->pending;
        sheaf_json_write(out, describe(hub, list, &c->arena));
        sheaf_buf_cut(out, out->size - 1);
        sheaf_buf_put(out, ",\"members\":");
    }
    sheaf_hub_walk walk = {0};
    sheaf_hub_walk_start(&walk, hub, list, w.skip);
    for (sheaf_hub_member member;
         !status && (int64_t)rows->count < w.limit && sheaf_hub_walk_next(&walk, &member);)
        status =
            cli_rows_add(rows, row_of(hub, list, &member, rows->is_json, &walk.arena), &c->error);
    sheaf_hub_walk_free(&walk);
    if (rows->is_aligned && (int64_t)rows->count < list->item.members)
        cli_say("showing %zu of %lld members; see --page and --limit", rows->count,
                (long long)list->item.members);
    return status;
}

static sheaf_status print_members(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"position", "member", "proxy", "title", NULL};
    sheaf_hub hub = {0};
    sheaf_hub_load(&hub, c->store, NULL);
    int64_t source;
    sheaf_item item;
    sheaf_status status = cli_source_id(c, &source);
    if (!status)
        status = sheaf_hub_find(&hub, c->operands.at[0], source, &c->arena, &item, &c->error);
    if (!status && item.deleted)
        status = sheaf_fail(&c->error, SHEAF_NOT_FOUND, "%s has been deleted", c->operands.at[0]);
    if (!status) {
        sheaf_place list = sheaf_hub_item_place(&hub, &item, &c->arena);
        cli_rows rows = cli_rows_begin(c, output, columns);
        status = print_window(c, &hub, &list, &rows);
        cli_rows_end(&rows, "}");
    }
    sheaf_hub_free(&hub);
    return status;
}

static sheaf_status run_show(cli *c)
{
    return cli_print_from_store(c, print_members);
}

const cli_command cli_list_ls = {
    .name = "list ls",
    .operands = "",
    .summary = "list the items that have members",
    .description = "Lists each item that has members: its identifier, their number, and its title.",
    .examples = "sheaf list ls",
    .options = (const cli_option[]){{"source", "NAME", "only the items of this source", 0},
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
    .summary = "show an item's members in order",
    .description =
        "Shows the position, IRI, proxy and title of each member. LIST is an item's id,\n"
        "its OAI identifier here or at its source, or the IRI of its aggregation. In a\n"
        "pipe, the columns are separated by tabs and every member is printed.",
    .examples = "sheaf list show estuary-school\n"
                "sheaf list show 'https://hub.example.org/items/estuary-school#aggregation'\n"
                "sheaf list show estuary-school --page 2 --limit 3 --json",
    .options =
        (const cli_option[]){
            {"limit", "N", "show at most N members (default for a page: page-size)", 0},
            {"page", "N", "show page N", 0},
            {"after", "PROXY", "start after this proxy", 0},
            {"before", "PROXY", "end before this proxy", 0},
            {"source", "NAME", "look only among the items of this source", 0},
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run_show,
};
