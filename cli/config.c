#include "cli/settings.h"

#include <unistd.h>

static sheaf_status print_settings(cli *c, sheaf_output *output)
{
    const char *key = c->operands.count ? c->operands.at[0] : NULL;
    json_t *values = json_object();
    for (const sheaf_setting *setting = sheaf_settings; setting->key; setting++)
        if (!key || sheaf_equal(key, setting->key))
            json_object_set_new(values, setting->key,
                                sheaf_json_text(sheaf_setting_value(c->store, setting->key)));
    return cli_print_settings(c, output, values, key != NULL);
}

static sheaf_status show(cli *c)
{
    if (access(c->store_path, F_OK) == 0)
        return cli_print_from_store(c, print_settings);
    sheaf_output output;
    sheaf_status status = cli_open_output(c, &output);
    return status ? status : sheaf_output_close(&output, print_settings(c, &output), &c->error);
}

static sheaf_status change(cli *c, const sheaf_setting *setting, const char *value)
{
    sheaf_status status = cli_open_for_setting(c, setting, value, SHEAF_STORE_CREATE);
    if (status)
        return status;
    sheaf_store_begin_write(c->store);
    int64_t restamped = sheaf_setting_change(c->store, setting, *value ? value : NULL);
    status = sheaf_store_end(c->store, SHEAF_OK, &c->error);
    if (!status && restamped)
        cli_say("%s is part of every map, so %lld item%s got a new datestamp", setting->key,
                (long long)restamped, sheaf_plural(restamped));
    return status;
}

static sheaf_status run(cli *c)
{
    const sheaf_setting *setting = NULL;
    if (c->operands.count && cli_find_setting(c, sheaf_settings, c->operands.at[0], &setting))
        return SHEAF_USAGE;
    return setting && c->operands.count == 2 ? change(c, setting, c->operands.at[1]) : show(c);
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
    .run = run,
};
