/* The commands that change a list. Each is one transaction. */
#include "base/lines.h"
#include "cli/list.h"
#include "pipeline/gate.h"
#include "store/items/put.h"

typedef struct {
    cli *c;
    sheaf_hub hub;
    sheaf_place list;
    int64_t positions[2];
    sheaf_order order;
    sheaf_lines lines;   /* standard input, if it is asked for */
    size_t operand;      /* the next to add */
    const char *outcome; /* to be said once it is committed */
} editing;

typedef sheaf_status edit_function(editing *e);

static sheaf_status transact(editing *e, sheaf_store_mode mode, edit_function *edit)
{
    cli *c = e->c;
    sheaf_status status = cli_open_store(c, mode);
    if (status)
        return status;
    sheaf_store_begin_write(c->store);
    status = sheaf_store_end(c->store, edit(e), &c->error);
    sheaf_hub_free(&e->hub);
    if (!status)
        cli_say("%s", e->outcome);
    return status;
}

static sheaf_status find_editable(editing *e)
{
    return cli_find_list(e->c, e->c->operands.at[0], true, &e->hub, &e->list);
}

static sheaf_status read_position(cli *c, const char *text, int64_t *position)
{
    if (sheaf_str_number(sheaf_str_of(text), position))
        return SHEAF_OK;
    return sheaf_fail(&c->error, SHEAF_USAGE, "a position is a whole number from 1, not \"%s\"",
                      text);
}

static sheaf_list_label label_of(const cli *c)
{
    return (sheaf_list_label){cli_value(c, "title"), cli_value(c, "description"),
                              cli_value(c, "owner")};
}

static sheaf_status make(editing *e)
{
    cli *c = e->c;
    const char *name = c->operands.at[c->operands.count - 1];
    bool is_copy = c->operands.count > 1;
    sheaf_hub_load(&e->hub, c->store, NULL);
    sheaf_item made;
    sheaf_status status =
        is_copy ? cli_find_list(c, c->operands.at[0], false, &e->hub, &e->list) : SHEAF_OK;
    if (!status)
        status = sheaf_list_create(&e->hub, name, label_of(c), is_copy ? &e->list.item : NULL,
                                   &c->arena, &made, &c->error);
    if (!status)
        e->outcome = sheaf_arena_format(&c->arena, "made the list %s with %lld member%s, at %s",
                                        name, (long long)made.members, sheaf_plural(made.members),
                                        sheaf_hub_item_place(&e->hub, &made, &c->arena).page);
    return status;
}

static sheaf_status run_create(cli *c)
{
    return transact(&(editing){.c = c}, SHEAF_STORE_CREATE, make);
}

static sheaf_status run_copy(cli *c)
{
    return transact(&(editing){.c = c}, SHEAF_STORE_WRITE, make);
}

static sheaf_status relabel(editing *e)
{
    sheaf_status status = find_editable(e);
    e->outcome = sheaf_arena_format(&e->c->arena, "described %s", e->c->operands.at[0]);
    return status ? status
                  : sheaf_list_relabel(&e->hub, &e->list.item, label_of(e->c), &e->c->error);
}

static sheaf_status run_describe(cli *c)
{
    sheaf_list_label label = label_of(c);
    if (!label.title && !label.description && !label.owner)
        return sheaf_fail(&c->error, SHEAF_USAGE, "give --title, --description or --owner");
    return transact(&(editing){.c = c}, SHEAF_STORE_WRITE, relabel);
}

static sheaf_status delete_list(editing *e)
{
    cli *c = e->c;
    sheaf_put_result result;
    sheaf_status status = cli_find_list(c, c->operands.at[0], false, &e->hub, &e->list);
    if (!status && !sheaf_store_list(c->store, e->list.item.id, NULL))
        status = sheaf_fail(&c->error, SHEAF_REFUSED,
                            "%s was imported or gathered; `sheaf delete` deletes such an item",
                            c->operands.at[0]);
    e->outcome = sheaf_arena_format(&c->arena, "deleted the list %s", c->operands.at[0]);
    return status ? status : sheaf_gate_delete(c->store, &e->list.item, &result, &c->error);
}

static sheaf_status run_delete(cli *c)
{
    return transact(&(editing){.c = c}, SHEAF_STORE_WRITE, delete_list);
}

static bool is_stdin(const cli *c, size_t operand)
{
    return operand < c->operands.count && sheaf_equal(c->operands.at[operand], "-");
}

static sheaf_status next_name(void *context, sheaf_str *name, sheaf_error *error)
{
    editing *e = context;
    for (; is_stdin(e->c, e->operand); e->operand++) {
        sheaf_status status = sheaf_lines_next(&e->lines, name, error);
        if (status != SHEAF_END)
            return status;
    }
    if (e->operand == e->c->operands.count)
        return SHEAF_END;
    *name = sheaf_str_of(e->c->operands.at[e->operand++]);
    e->lines.input.line = 0;
    return SHEAF_OK;
}

static sheaf_status add(editing *e)
{
    cli *c = e->c;
    sheaf_status status = find_editable(e);
    if (status)
        return status;
    const sheaf_item *list = &e->list.item;
    sheaf_list_addition addition = {.position =
                                        cli_value(c, "at") ? e->positions[0] : list->members + 1,
                                    .contributor = cli_value(c, "contributor"),
                                    .next = next_name,
                                    .context = e};
    status = sheaf_list_add(&e->hub, list, &addition, &c->error);
    if (status && is_stdin(c, e->operand) && e->lines.input.line)
        status = sheaf_input_blame(&e->lines.input, status, &c->error);
    if (status)
        return sheaf_fail(&c->error, status, "%s (nothing was added)", c->error.message);
    e->outcome =
        sheaf_arena_format(&c->arena, "added %lld member%s to %s at position %lld; it has %lld",
                           (long long)addition.added, sheaf_plural(addition.added), list->key,
                           (long long)addition.position, (long long)list->members + addition.added);
    return SHEAF_OK;
}

/* A pipe is read to its end first, so that a slow writer does not hold the store's lock. */
static sheaf_status run_add(cli *c)
{
    editing e = {.c = c, .operand = 1};
    sheaf_status status =
        cli_value(c, "at") ? read_position(c, cli_value(c, "at"), &e.positions[0]) : SHEAF_OK;
    for (size_t i = 1; !status && !e.lines.input.name && i < c->operands.count; i++)
        if (is_stdin(c, i))
            status = sheaf_input_open(&e.lines.input, "-", &c->error);
    if (!status)
        status = transact(&e, SHEAF_STORE_WRITE, add);
    sheaf_lines_close(&e.lines);
    return status;
}

static sheaf_status move_or_remove(editing *e)
{
    cli *c = e->c;
    const int64_t *at = e->positions;
    sheaf_status status = find_editable(e);
    if (status)
        return status;
    const sheaf_item *list = &e->list.item;
    if (c->command == &cli_list_move) {
        e->outcome = sheaf_arena_format(&c->arena, "moved member %lld of %s to position %lld",
                                        (long long)at[0], list->key, (long long)at[1]);
        return sheaf_list_move(&e->hub, list, at[0], at[1], &c->error);
    }
    e->outcome = sheaf_arena_format(&c->arena, "removed member %lld of %s; it has %lld",
                                    (long long)at[0], list->key, (long long)list->members - 1);
    return sheaf_list_remove(&e->hub, list, at[0], &c->error);
}

static sheaf_status run_at_positions(cli *c)
{
    editing e = {.c = c};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 1; !status && i < c->operands.count; i++)
        status = read_position(c, c->operands.at[i], &e.positions[i - 1]);
    return status ? status : transact(&e, SHEAF_STORE_WRITE, move_or_remove);
}

static sheaf_status sort(editing *e)
{
    bool has_changed = false;
    sheaf_status status = find_editable(e);
    if (!status)
        status = sheaf_list_sort(&e->hub, &e->list.item, e->order, &has_changed, &e->c->error);
    e->outcome = sheaf_arena_format(&e->c->arena, "%s %s by %s", e->c->operands.at[0],
                                    has_changed ? "is now sorted" : "was already sorted",
                                    sheaf_field_name(e->order.field));
    return status;
}

static sheaf_status run_sort(cli *c)
{
    editing e = {.c = c};
    sheaf_status status = cli_order(c, "by", SHEAF_MEMBER_ORDERS, &e.order);
    if (!status && e.order.field == SHEAF_NO_FIELD)
        status = sheaf_fail(&c->error, SHEAF_USAGE, "list sort needs --by FIELD");
    return status ? status : transact(&e, SHEAF_STORE_WRITE, sort);
}

// clang-format off
#define OPTIONS_LABEL \
    {"title", "TEXT", "its title (default: its name)", 0}, \
    {"description", "TEXT", "what it is for", 0}, \
    {"owner", "NAME", "whose it is", 0}
// clang-format on

const cli_command cli_list_create = {
    .name = "list create",
    .operands = "NAME",
    .fewest = 1,
    .most = 1,
    .summary = "make an empty list",
    .description = "Makes a list, which is served like any item, in the set \"lists\".",
    .examples = "sheaf list create reading --title 'Winter reading' --owner ann",
    .options = (const cli_option[]){OPTIONS_LABEL, CLI_OPTION_MESSAGE, {0}},
    .run = run_create,
};

const cli_command cli_list_copy = {
    .name = "list copy",
    .operands = "LIST NAME",
    .fewest = 2,
    .most = 2,
    .summary = "make a list with the members of another",
    .description =
        "Makes the list NAME with the members, title and description of LIST, which may\n"
        "have been gathered from elsewhere.",
    .examples = "sheaf list copy estuary-school my-school --owner ann",
    .options = (const cli_option[]){OPTIONS_LABEL, CLI_OPTION_AMONG, CLI_OPTION_MESSAGE, {0}},
    .run = run_copy,
};

const cli_command cli_list_describe = {
    .name = "list describe",
    .operands = "LIST",
    .fewest = 1,
    .most = 1,
    .summary = "change a list's title, description or owner",
    .description = "Changes what is given, and keeps the rest. A space takes a value away.",
    .examples = "sheaf list describe reading --title 'Spring reading'",
    .options = (const cli_option[]){OPTIONS_LABEL, CLI_OPTION_MESSAGE, {0}},
    .run = run_describe,
};

const cli_command cli_list_delete = {
    .name = "list delete",
    .operands = "LIST",
    .fewest = 1,
    .most = 1,
    .summary = "delete a list",
    .description = "Deletes a list, and leaves a tombstone for harvesters. Its members stay.",
    .examples = "sheaf list delete reading",
    .options = (const cli_option[]){CLI_OPTION_MESSAGE, {0}},
    .run = run_delete,
};

const cli_command cli_list_add = {
    .name = "list add",
    .operands = "LIST IRI...",
    .fewest = 2,
    .most = CLI_ANY,
    .summary = "add members to a list",
    .description =
        "Adds all of the members or none. Each is an absolute IRI, or the id or OAI\n"
        "identifier of an item in the store. \"-\" reads them from standard input, one to a\n"
        "line. A member may occur more than once.",
    .examples = "sheaf list add reading https://example.org/books/1 tides\n"
                "sheaf list add reading --at 1 --contributor ben - < more.txt",
    .options =
        (const cli_option[]){{"at", "POSITION", "put the first here (default: at the end)", 0},
                             {"contributor", "NAME", "note who added them: a name or an IRI", 0},
                             CLI_OPTION_MESSAGE,
                             {0}},
    .run = run_add,
};

const cli_command cli_list_move = {
    .name = "list move",
    .operands = "LIST FROM TO",
    .fewest = 3,
    .most = 3,
    .summary = "move a member",
    .description =
        "Moves the member at position FROM so that it ends up at TO. It keeps its proxy.",
    .examples = "sheaf list move reading 5 1",
    .options = (const cli_option[]){CLI_OPTION_MESSAGE, {0}},
    .run = run_at_positions,
};

const cli_command cli_list_remove = {
    .name = "list remove",
    .operands = "LIST POSITION",
    .fewest = 2,
    .most = 2,
    .summary = "remove a member",
    .description =
        "Removes the member at POSITION, which counts from 1. `sheaf list find` tells a\n"
        "member's positions.",
    .examples = "sheaf list remove reading 3",
    .options = (const cli_option[]){CLI_OPTION_MESSAGE, {0}},
    .run = run_at_positions,
};

const cli_command cli_list_sort = {
    .name = "list sort",
    .operands = "LIST",
    .fewest = 1,
    .most = 1,
    .summary = "sort a list for good",
    .description =
        "Makes the order of `list show --sort FIELD` the stored one. Case and accents do\n"
        "not count, equal members keep their order, and those with no value come last.\n"
        "FIELD is title, creator, subject, publisher, year, call-number, contributor or\n"
        "identifier.",
    .examples = "sheaf list sort reading --by title",
    .options = (const cli_option[]){{"by", "FIELD", "the field to sort by", 0},
                                    CLI_OPTION_REVERSE,
                                    CLI_OPTION_MESSAGE,
                                    {0}},
    .run = run_sort,
};
