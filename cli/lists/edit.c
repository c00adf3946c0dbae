/* The commands that change a list. */
#include "base/lines.h"
#include "cli/lists/order.h"
#include "ops/lists/lists.h"

static sheaf_item_name list_of(const cli *c)
{
    return cli_item(c, c->operands.at[0]);
}

static sheaf_status read_position(cli *c, const char *text, int64_t *position)
{
    if (sheaf_str_number(sheaf_str_of(text), position))
        return SHEAF_OK;
    return sheaf_fail(&c->op.error, SHEAF_USAGE, "a position is a whole number from 1, not \"%s\"",
                      text);
}

static sheaf_list_label label_of(const cli *c)
{
    return (sheaf_list_label){cli_value(c, "title"), cli_value(c, "description"),
                              cli_value(c, "owner")};
}

static sheaf_status run_create(cli *c)
{
    sheaf_create_list_request request = {.name = c->operands.at[0], .label = label_of(c)};
    return sheaf_op_create_list(&c->op, &request, &c->result);
}

static sheaf_status run_copy(cli *c)
{
    sheaf_create_list_request request = {c->operands.at[1], label_of(c), list_of(c)};
    return sheaf_op_create_list(&c->op, &request, &c->result);
}

static sheaf_status run_describe(cli *c)
{
    sheaf_describe_list_request request = {list_of(c), label_of(c)};
    if (!request.label.title && !request.label.description && !request.label.owner)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "give --title, --description or --owner");
    return sheaf_op_describe_list(&c->op, &request, &c->result);
}

static sheaf_status run_delete(cli *c)
{
    return sheaf_op_delete_list(&c->op, list_of(c), &c->result);
}

/* The names of members to add: the operands, where "-" stands for the lines of standard input. */
typedef struct {
    const cli *c;
    size_t operand; /* the next one */
    sheaf_lines lines;
} names;

static bool is_stdin(const cli *c, size_t operand)
{
    return operand < c->operands.count && sheaf_equal(c->operands.at[operand], "-");
}

static sheaf_status next_name(void *context, sheaf_str *name, sheaf_error *error)
{
    names *n = context;
    for (; is_stdin(n->c, n->operand); n->operand++) {
        sheaf_status status = sheaf_lines_next(&n->lines, name, error);
        if (status != SHEAF_END)
            return status;
    }
    if (n->operand == n->c->operands.count)
        return SHEAF_END;
    *name = sheaf_str_of(n->c->operands.at[n->operand++]);
    n->lines.input.line = 0;
    return SHEAF_OK;
}

static sheaf_status add(cli *c, const sheaf_add_members_request *request, const names *n)
{
    sheaf_error *error = &c->op.error;
    sheaf_status status = sheaf_op_add_members(&c->op, request, &c->result);
    bool has_found_list = c->result.json != NULL;
    if (!status || !has_found_list)
        return status;
    if (is_stdin(c, n->operand) && n->lines.input.line)
        status = sheaf_input_locate_error(&n->lines.input, status, error);
    return sheaf_fail(error, status, "%s (nothing was added)",
                      sheaf_error_text(error, c->op.reporter));
}

static sheaf_status run_add(cli *c)
{
    names n = {.c = c, .operand = 1};
    const char *at = cli_value(c, "at");
    sheaf_add_members_request request = {
        .list = list_of(c),
        .appends = !at,
        .members = {.contributor = cli_value(c, "contributor"), .next = next_name, .context = &n}};
    sheaf_status status = at ? read_position(c, at, &request.members.position) : SHEAF_OK;
    /* Opening a pipe reads it to its end, so that a slow writer does not hold the store's lock. */
    for (size_t i = 1; !status && !n.lines.input.name && i < c->operands.count; i++)
        if (is_stdin(c, i))
            status = sheaf_input_open(&n.lines.input, "-", &c->op.error);
    if (!status)
        status = add(c, &request, &n);
    sheaf_lines_close(&n.lines);
    return status;
}

static sheaf_status run_move(cli *c)
{
    sheaf_move_member_request request = {.list = list_of(c)};
    if (read_position(c, c->operands.at[1], &request.from) ||
        read_position(c, c->operands.at[2], &request.to))
        return SHEAF_USAGE;
    return sheaf_op_move_member(&c->op, &request, &c->result);
}

static sheaf_status run_remove(cli *c)
{
    sheaf_remove_member_request request = {.list = list_of(c)};
    sheaf_status status = read_position(c, c->operands.at[1], &request.position);
    return status ? status : sheaf_op_remove_member(&c->op, &request, &c->result);
}

static sheaf_status run_sort(cli *c)
{
    sheaf_sort_list_request request = {.list = list_of(c)};
    sheaf_status status = cli_order(c, "by", SHEAF_MEMBER_ORDERS, &request.order);
    if (!status && request.order.field == SHEAF_NO_FIELD)
        status = sheaf_fail(&c->op.error, SHEAF_USAGE, "list sort needs --by FIELD");
    return status ? status : sheaf_op_sort_list(&c->op, &request, &c->result);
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
    .run = run_move,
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
    .run = run_remove,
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
