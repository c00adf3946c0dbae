/* `config` and `source set` */
#include "cli/cli.h"
#include "ops/admin/admin.h"

static sheaf_status print_values(cli *c, const sheaf_setting_request *request)
{
    static const char *const columns[] = {"key", "value", NULL};
    if (cli_has(c, "json")) {
        cli_put_json(c, c->result.json);
        return SHEAF_OK;
    }
    if (request->key) {
        sheaf_buf_format(&c->output.pending, "%s\n",
                         sheaf_json_string(c->result.json, request->key));
        return SHEAF_OK;
    }
    json_t *rows = json_array();
    const char *key;
    json_t *value;
    json_object_foreach (c->result.json, key, value)
        json_array_append_new(rows, json_pack("{ss sO}", "key", key, "value", value));
    return cli_print_table(c, columns, rows);
}

/* The operands from `first` on are the key and the value, as far as they are given. */
static sheaf_status show_or_change(cli *c, const char *source, size_t first)
{
    size_t count = c->operands.count - first;
    sheaf_setting_request request = {.source = source,
                                     .key = count > 0 ? c->operands.at[first] : NULL,
                                     .value = count > 1 ? c->operands.at[first + 1] : NULL};
    if (request.value && cli_has(c, "output"))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "changing a setting prints nothing for -o");
    if (request.value)
        return sheaf_op_change_setting(&c->op, &request, &c->result);
    sheaf_status status = sheaf_op_show_settings(&c->op, &request, &c->result);
    if (!status)
        status = cli_open_output(c);
    return status ? status : cli_close_output(c, print_values(c, &request));
}

static sheaf_status run_config(cli *c)
{
    return show_or_change(c, NULL, 0);
}

static sheaf_status run_source_set(cli *c)
{
    return show_or_change(c, c->operands.at[0], 1);
}

const cli_command cli_config = {
    .name = "config",
    .operands = "[KEY [VALUE]]",
    .most = 2,
    .summary = "show or change the hub's settings",
    .description = "Shows all settings, shows one, or changes one. An empty value unsets it.\n"
                   "\n"
                   "  name            the hub's title\n"
                   "  base-url        the hub's public address, which may have a path\n"
                   "  admin-email     whom harvesters should write to\n"
                   "  repository-id   the domain name in oai:REPOSITORY-ID:ID\n"
                   "  publisher       the creator of the hub's maps (default: the name)\n"
                   "  page-size       records in an OAI-PMH response, and members on a page\n"
                   "  query-seconds   how long a SPARQL query over HTTP may work\n"
                   "  query-memory    how many MiB it may hold",
    .examples = "sheaf config\n"
                "sheaf config name 'Estuary Learning Hub'\n"
                "sheaf config base-url https://hub.example.org",
    .options = (const cli_option[]){CLI_OPTION_JSON, CLI_OPTION_OUTPUT, CLI_OPTION_MESSAGE, {0}},
    .run = run_config,
};

const cli_command cli_source_set = {
    .name = "source set",
    .operands = "NAME [KEY [VALUE]]",
    .fewest = 1,
    .most = 3,
    .summary = "show or change a source's settings",
    .description =
        "Shows a source's settings, or one of them, or changes one. An empty value unsets it.\n"
        "With private-notes on, the notes that MARC and MODS mark as private are published.\n"
        "An id-prefix goes before each id in the files that are imported from then on.",
    .examples = "sheaf source set library\n"
                "sheaf source set library private-notes on",
    .options = (const cli_option[]){CLI_OPTION_JSON, CLI_OPTION_OUTPUT, CLI_OPTION_MESSAGE, {0}},
    .run = run_source_set,
};
