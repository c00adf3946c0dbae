/* What the commands for history share. Each function needs a transaction. */
#ifndef SHEAF_CLI_HISTORY_H
#define SHEAF_CLI_HISTORY_H

#include "cli/cli.h"
#include "store/history/history.h"

/* The one with this number; with NULL, the latest. */
SHEAF_CHECKED sheaf_status cli_change_set(cli *c, const char *text, sheaf_change_set *set);

/* By any of its names, among those of --source if that is given. */
SHEAF_CHECKED sheaf_status cli_find_item(cli *c, const char *name, sheaf_item *item);

#endif
