/* What the commands for lists and for searching share. */
#ifndef SHEAF_CLI_LIST_H
#define SHEAF_CLI_LIST_H

#include "cli/rows.h"
#include "pipeline/lists/page.h"

// clang-format off
#define CLI_OPTION_REVERSE {"reverse", NULL, "sort from Z to A; missing values stay last", 0}
// clang-format on

/* Loads the hub, and finds a list by `name`, among the items of --source if that is given. */
SHEAF_CHECKED sheaf_status cli_find_list(cli *c, const char *name, bool to_edit, sheaf_hub *hub,
                                         sheaf_place *list);

/*
 * Reads the field that an option names, which must be among `allowed`, and --reverse. Without the
 * option, the field is SHEAF_NO_FIELD.
 */
SHEAF_CHECKED sheaf_status cli_order(cli *c, const char *option, const char *allowed,
                                     sheaf_order *order);

#endif
