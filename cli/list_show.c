#include "cli/list.h"
#include "store/descriptions.h"

typedef struct {
    cli *c;
    sheaf_hub hub;
    sheaf_place list;
    sheaf_order order;
    sheaf_view *view;    /* NULL for the stored order */
    int64_t skip, count; /* the members to show */
    sheaf_hub_walk walk;
    sheaf_arena arena;
    sheaf_fields fields;
} showing;

static sheaf_status members_before(showing *s, const char *text, bool looks_back, int64_t *count)
{
    sheaf_cursor cursor;
    sheaf_status status =
        sheaf_cursor_read(&s->hub, &s->list, text, looks_back, &cursor, &s->c->error);
    if (!status)
        *count = s->view ? sheaf_view_rows_before(s->view, &cursor) : cursor.gap.before;
    return status;
}

static sheaf_status choose_window(showing *s, bool is_terminal)
{
    cli *c = s->c;
    const char *after = cli_value(c, "after");
    const char *before = cli_value(c, "before");
    int64_t members = s->list.item.members;
    int64_t page = 0;
    sheaf_status status = cli_number(c, "page", 1, &page);
    int64_t limit = page || is_terminal ? s->hub.page_size : members;
    int64_t end = members;
    if (!status)
        status = cli_number(c, "limit", 1, &limit);
    if (!status && (page > 0) + (after != NULL) + (before != NULL) > 1)
        status =
            sheaf_fail(&c->error, SHEAF_USAGE, "give only one of --page, --after and --before");
    if (status)
        return status;
    s->skip = page ? (page - 1) * limit : 0;
    if (s->skip && s->skip >= members)
        return sheaf_fail(&c->error, SHEAF_NOT_FOUND,
                          "%s has no page %lld: it has %lld member%s, at %lld to a page",
                          c->operands.at[0], (long long)page, (long long)members,
                          sheaf_plural(members), (long long)limit);
    if (s->order.field != SHEAF_NO_FIELD)
        s->view = sheaf_view_open(&s->hub, &s->list, s->order, true);
    if (after)
        status = members_before(s, after, false, &s->skip);
    if (before) {
        status = members_before(s, before, true, &end);
        s->skip = sheaf_max(end - limit, 0);
    }
    s->count = sheaf_min(limit, end - s->skip);
    return status;
}

/* The member at a rank of the order that is shown. It lives until the next call. */
static bool read_member(showing *s, int64_t rank, sheaf_hub_member *member)
{
    if (!s->view) {
        if (!s->walk.hub || s->walk.position != rank - 1)
            sheaf_hub_walk_start(&s->walk, &s->hub, &s->list, rank - 1);
        return sheaf_hub_walk_next(&s->walk, member);
    }
    sheaf_member_place place;
    if (!sheaf_view_row_at(s->view, rank, &place))
        return false;
    sheaf_arena_clear(&s->arena);
    sheaf_hub_member_at(&s->hub, &s->list, place, &s->arena, member);
    return true;
}

/*
 * Sets the proxy of the member at a rank, and a token for going on from it; null for a rank of 0.
 */
static void add_landmark(showing *s, json_t *header, int64_t rank, const char *proxy_key,
                         const char *token_key, bool has_more)
{
    sheaf_hub_member member = {0};
    bool is_there = rank && read_member(s, rank, &member);
    json_object_set_new(header, proxy_key, sheaf_json_text(member.proxy));
    if (token_key)
        json_object_set_new(header, token_key,
                            sheaf_json_text(is_there && has_more
                                                ? sheaf_cursor_token(&s->list.item, member.number,
                                                                     member.position, &s->c->arena)
                                                : NULL));
}

/* The members are streamed into the object, in place of its closing brace. */
static void print_header(showing *s, sheaf_buf *out)
{
    int64_t members = s->list.item.members;
    int64_t end = s->skip + s->count;
    json_t *header = cli_describe_list(&s->hub, &s->list, &s->c->arena);
    add_landmark(s, header, members > 0, "first", NULL, false);
    add_landmark(s, header, members, "last", NULL, false);
    add_landmark(s, header, s->count ? s->skip + 1 : 0, "firstLoaded", "prev", s->skip > 0);
    add_landmark(s, header, s->count ? end : 0, "lastLoaded", "next", end < members);
    sheaf_json_write(out, header);
    sheaf_buf_cut(out, out->size - 1);
    sheaf_buf_put(out, ",\"members\":");
}

static json_t *row_of(showing *s, const sheaf_hub_member *member, bool is_json)
{
    sheaf_hub_member_fields(&s->hub, &s->list, member, &s->fields);
    json_t *row = json_pack("{sI so so}", "position", (json_int_t)member->position,
                            is_json ? "proxyFor" : "member", sheaf_json_text(member->iri), "proxy",
                            sheaf_json_text(member->proxy));
    if (!is_json) {
        json_object_set_new(
            row, "title",
            sheaf_json_text(member->place.item.deleted
                                ? "(deleted)"
                                : sheaf_fields_first(&s->fields, SHEAF_FIELD_TITLE)));
        return row;
    }
    json_object_set_new(row, "proxyIn", sheaf_json_text(s->list.aggregation));
    json_object_set_new(row, "prev", sheaf_json_text(member->prev));
    json_object_set_new(row, "next", sheaf_json_text(member->next));
    cli_add_fields(row, &s->fields);
    json_object_set_new(row, "contributor", sheaf_json_text(member->contributor));
    json_object_set_new(row, "deleted", json_boolean(member->place.item.deleted));
    sheaf_arena arena = {0};
    sheaf_description fetched = {0};
    sheaf_store_description(s->hub.store, member->iri, &arena, &fetched);
    json_object_set_new(row, "problem", sheaf_json_text(fetched.problem));
    sheaf_arena_free(&arena);
    return row;
}

static sheaf_status print_window(showing *s, cli_rows *rows)
{
    if (rows->is_json)
        print_header(s, &rows->output->pending);
    sheaf_status status = SHEAF_OK;
    sheaf_hub_member member;
    for (int64_t i = 1; !status && i <= s->count && read_member(s, s->skip + i, &member); i++)
        status = cli_rows_add(rows, row_of(s, &member, rows->is_json), &s->c->error);
    if (rows->is_aligned && s->count < s->list.item.members)
        cli_say("showing %lld of %lld members; see --page and --limit", (long long)s->count,
                (long long)s->list.item.members);
    return status;
}

static sheaf_status print_members(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"position", "member", "proxy", "title", NULL};
    showing s = {.c = c};
    cli_rows rows = cli_rows_begin(c, output, columns);
    sheaf_status status = cli_order(c, "sort", CLI_MEMBER_ORDERS, &s.order);
    if (!status)
        status = cli_find_list(c, c->operands.at[0], false, &s.hub, &s.list);
    if (!status)
        status = choose_window(&s, rows.is_aligned);
    if (!status)
        status = print_window(&s, &rows);
    if (!status)
        cli_rows_end(&rows, "}");
    if (s.view)
        status = sheaf_view_close(s.view, status, &c->error);
    sheaf_buf_free(&rows.held);
    sheaf_hub_walk_free(&s.walk);
    sheaf_arena_free(&s.arena);
    sheaf_fields_free(&s.fields);
    sheaf_hub_free(&s.hub);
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
