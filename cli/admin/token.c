/* `token create`, `token ls` and `token revoke` */
#include "cli/cli.h"
#include "ops/admin/admin.h"

static sheaf_status print_secret(cli *c)
{
    sheaf_status status = cli_open_output(c);
    if (status)
        return status;
    if (cli_has(c, "json"))
        cli_put_json(c, c->result.json);
    else
        sheaf_buf_format(&c->output.pending, "%s\n", sheaf_json_string(c->result.json, "token"));
    return cli_close_output(c, SHEAF_OK);
}

/* Revoke a new access token that nobody has seen whole. The error stays that of the printing. */
static void take_back(cli *c)
{
    int64_t id = json_integer_value(json_object_get(c->result.json, "id"));
    sheaf_error first = c->op.error;
    c->op.error = (sheaf_error){0};
    if (sheaf_op_revoke_token(&c->op, id, &c->result))
        sheaf_warn(c->op.reporter, "cannot revoke token %lld: %s", (long long)id,
                   sheaf_error_text(&c->op.error, c->op.reporter));
    sheaf_error_clear(&c->op.error);
    c->op.error = first;
}

static sheaf_status run_create(cli *c)
{
    sheaf_create_token_request request = {.owner = c->operands.at[0],
                                          .is_admin = cli_has(c, "admin")};
    sheaf_status status = sheaf_op_create_token(&c->op, &request, &c->result);
    if (!status && (status = print_secret(c)))
        take_back(c);
    return status;
}

static sheaf_status run_ls(cli *c)
{
    static const char *const columns[] = {"id", "owner", "admin", "created", "revoked", NULL};
    sheaf_status status = cli_open_rows(c, columns);
    return status ? status : cli_close_rows(c, sheaf_op_list_tokens(&c->op));
}

static sheaf_status run_revoke(cli *c)
{
    int64_t id;
    if (!sheaf_str_number(sheaf_str_of(c->operands.at[0]), &id))
        return sheaf_fail(&c->op.error, SHEAF_USAGE,
                          "give the token's number, as `sheaf token ls` shows it");
    return sheaf_op_revoke_token(&c->op, id, &c->result);
}

const cli_command cli_token_create = {
    .name = "token create",
    .operands = "OWNER",
    .fewest = 1,
    .most = 1,
    .summary = "make a token for writing over HTTP",
    .description =
        "Prints a new token, once. Its bearer can make lists and edit those of OWNER, at\n"
        "/lists and /api. Without a token, nothing can be written over HTTP.",
    .examples = "sheaf token create ann\n"
                "sheaf token create pipeline --admin",
    .options =
        (const cli_option[]){
            {"admin", NULL, "let it edit every list, and write at /ldp/", 0}, CLI_OPTION_JSON, {0}},
    .run = run_create,
};

const cli_command cli_token_ls = {
    .name = "token ls",
    .operands = "",
    .summary = "list the tokens",
    .description =
        "Lists each token's number and owner, whether it is an admin's, and when it was made\n"
        "and revoked.",
    .examples = "sheaf token ls",
    .options = (const cli_option[]){CLI_OPTION_JSON, CLI_OPTION_OUTPUT, {0}},
    .run = run_ls,
};

const cli_command cli_token_revoke = {
    .name = "token revoke",
    .operands = "NUMBER",
    .fewest = 1,
    .most = 1,
    .summary = "revoke a token",
    .description = "Revokes a token at once, and for good.",
    .examples = "sheaf token revoke 2",
    .run = run_revoke,
};
