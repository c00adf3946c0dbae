#include "cli/rows.h"
#include "store/access_tokens.h"
#include "xml/writer.h"

static sheaf_status print_secret(cli *c, const sheaf_access_token *token, const char *secret)
{
    sheaf_output output;
    sheaf_status status = cli_open_standard_output(c, &output);
    if (status)
        return status;
    if (cli_value(c, "json"))
        sheaf_json_write(&output.pending,
                         json_pack("{sI ss sb ss}", "id", (json_int_t)token->id, "owner",
                                   token->owner, "admin", token->is_admin, "token", secret));
    else
        sheaf_buf_put(&output.pending, secret);
    sheaf_buf_char(&output.pending, '\n');
    return sheaf_output_close(&output, SHEAF_OK, &c->error);
}

/* Nobody has seen it, or only a part of it. */
static void take_back(cli *c, const sheaf_access_token *token)
{
    sheaf_error second = {0};
    sheaf_store_begin_write(c->store);
    sheaf_store_revoke_access_token(c->store, token->id);
    if (sheaf_store_end(c->store, SHEAF_OK, &second))
        sheaf_warn(&c->reporter, "cannot revoke token %lld: %s", (long long)token->id,
                   second.message);
    sheaf_error_clear(&second);
}

static sheaf_status run_create(cli *c)
{
    sheaf_str owner = sheaf_str_trim(sheaf_str_of(c->operands.at[0]));
    sheaf_access_token token = {.owner = sheaf_arena_copy(&c->arena, owner),
                                .is_admin = cli_value(c, "admin") != NULL};
    if (!owner.size || !sheaf_xml_can_hold(owner) || strpbrk(token.owner, "\t\n\r"))
        return sheaf_fail(&c->error, SHEAF_USAGE, "an owner's name is one line of text");
    sheaf_status status = cli_open_store(c, SHEAF_STORE_CREATE);
    if (status)
        return status;
    sheaf_store_begin_write(c->store);
    const char *secret = sheaf_store_add_access_token(c->store, &token, &c->arena);
    status = sheaf_store_end(c->store, SHEAF_OK, &c->error);
    if (!status && (status = print_secret(c, &token, secret)))
        take_back(c, &token);
    if (!status)
        cli_say("made token %lld, for %s to edit %s; it cannot be shown again", (long long)token.id,
                token.owner, token.is_admin ? "anything" : "their own lists");
    return status;
}

static sheaf_status print_tokens(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"id", "owner", "admin", "created", "revoked", NULL};
    cli_rows rows = cli_rows_begin(c, output, columns);
    sheaf_status status = SHEAF_OK;
    for (sheaf_access_token token = {0};
         !status && sheaf_store_next_access_token(c->store, token.id, &c->arena, &token);)
        status = cli_rows_add(&rows,
                              json_pack("{sI so sb so so}", "id", (json_int_t)token.id, "owner",
                                        sheaf_json_text(token.owner), "admin", token.is_admin,
                                        "created", cli_json_moment(token.created), "revoked",
                                        cli_json_moment(token.revoked)),
                              &c->error);
    cli_rows_end(&rows, "");
    return status;
}

static sheaf_status run_ls(cli *c)
{
    return cli_print_from_store(c, print_tokens);
}

static sheaf_status run_revoke(cli *c)
{
    int64_t id;
    if (!sheaf_str_number(sheaf_str_of(c->operands.at[0]), &id))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "give the token's number, as `sheaf token ls` shows it");
    sheaf_status status = cli_open_store(c, SHEAF_STORE_WRITE);
    if (status)
        return status;
    sheaf_access_token token = {0};
    sheaf_store_begin_write(c->store);
    if (!sheaf_store_next_access_token(c->store, id - 1, &c->arena, &token) || token.id != id)
        status = sheaf_fail(&c->error, SHEAF_NOT_FOUND,
                            "there is no token %lld; `sheaf token ls` lists them", (long long)id);
    sheaf_store_revoke_access_token(c->store, id);
    status = sheaf_store_end(c->store, status, &c->error);
    if (!status)
        cli_say("revoked token %lld, of %s", (long long)id, token.owner);
    return status;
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
