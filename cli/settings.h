/* What `config` and `source set` share. */
#ifndef SHEAF_CLI_SETTINGS_H
#define SHEAF_CLI_SETTINGS_H

#include "cli/rows.h"
#include "hub/settings.h"

/* Find a key in a table that ends in a NULL key, or fail with a list of the keys. */
SHEAF_CHECKED sheaf_status cli_find_setting(cli *c, const sheaf_setting *table, const char *key,
                                            const sheaf_setting **setting);

/* Check a setting's new value, which is "" to unset it, and only then open the store. */
SHEAF_CHECKED sheaf_status cli_open_for_setting(cli *c, const sheaf_setting *setting,
                                                const char *value, sheaf_store_mode mode);

/* Print an object of keys and values, and free it. With `is_one`, text has only the value. */
SHEAF_CHECKED sheaf_status cli_print_settings(cli *c, sheaf_output *output, json_t *values,
                                              bool is_one);

#endif
