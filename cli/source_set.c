/* `source set` */
#include "cli/batch.h"
#include "cli/settings.h"
#include "hub/source_settings.h"
#include "pipeline/sources/sources.h"

static sheaf_status print_settings(cli *c, sheaf_output *output)
{
    const sheaf_source *source;
    sheaf_status status = sheaf_source_find(c->store, c->operands.at[0], &source, &c->error);
    if (status)
        return status;
    const char *key = c->operands.count > 1 ? c->operands.at[1] : NULL;
    json_t *values = json_object();
    for (const sheaf_setting *setting = sheaf_source_settings; setting->key; setting++)
        if (!key || sheaf_equal(key, setting->key))
            json_object_set_new(
                values, setting->key,
                sheaf_json_text(sheaf_source_setting_value(c->store, source->id, setting->key)));
    return cli_print_settings(c, output, values, key != NULL);
}

static sheaf_status change(cli *c, const sheaf_setting *setting, const char *value)
{
    sheaf_status status = cli_open_for_setting(c, setting, value, SHEAF_STORE_WRITE);
    if (status)
        return status;
    const sheaf_source *source;
    sheaf_store_begin_write(c->store);
    status = sheaf_source_find(c->store, c->operands.at[0], &source, &c->error);
    if (status)
        return sheaf_store_end(c->store, status, &c->error);
    sheaf_source_setting_change(c->store, source->id, setting->key, *value ? value : NULL);
    sheaf_tally tally = {0};
    status = cli_derive_stale(c, &tally);
    int64_t changed = tally.of[SHEAF_CHANGED];
    if (!status && changed)
        cli_say("%lld item%s changed", (long long)changed, sheaf_plural(changed));
    return status;
}

static sheaf_status run(cli *c)
{
    const sheaf_setting *setting = NULL;
    if (c->operands.count > 1 &&
        cli_find_setting(c, sheaf_source_settings, c->operands.at[1], &setting))
        return SHEAF_USAGE;
    return setting && c->operands.count > 2 ? change(c, setting, c->operands.at[2])
                                            : cli_print_from_store(c, print_settings);
}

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
    .run = run,
};
