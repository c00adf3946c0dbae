#include "cli/settings.h"

sheaf_status cli_find_setting(cli *c, const sheaf_setting *table, const char *key,
                              const sheaf_setting **setting)
{
    *setting = sheaf_setting_named(table, key);
    if (*setting)
        return SHEAF_OK;
    sheaf_error_set(&c->error, "there is no setting \"%s\"; the settings are", key);
    for (; table->key; table++)
        sheaf_error_set(&c->error, "%s %s%s", c->error.message, table->key,
                        table[1].key ? "," : "");
    return SHEAF_USAGE;
}

sheaf_status cli_open_for_setting(cli *c, const sheaf_setting *setting, const char *value,
                                  sheaf_store_mode mode)
{
    if (cli_value(c, "output"))
        return sheaf_fail(&c->error, SHEAF_USAGE, "changing a setting prints nothing for -o");
    sheaf_status status = *value ? sheaf_setting_check(setting, value, &c->error) : SHEAF_OK;
    return status ? status : cli_open_store(c, mode);
}

sheaf_status cli_print_settings(cli *c, sheaf_output *output, json_t *values, bool is_one)
{
    static const char *const columns[] = {"key", "value", NULL};
    if (cli_value(c, "json")) {
        sheaf_json_write(&output->pending, values);
        sheaf_buf_char(&output->pending, '\n');
        return SHEAF_OK;
    }
    cli_rows rows = cli_rows_begin(c, output, columns);
    sheaf_status status = SHEAF_OK;
    const char *key;
    json_t *value;
    json_object_foreach (values, key, value) {
        if (is_one)
            sheaf_buf_format(&output->pending, "%s\n", json_string_value(value));
        else if (!status)
            status =
                cli_rows_add(&rows, json_pack("{ss sO}", "key", key, "value", value), &c->error);
    }
    if (!is_one)
        cli_rows_end(&rows, "");
    sheaf_buf_free(&rows.held);
    json_decref(values);
    return status;
}
