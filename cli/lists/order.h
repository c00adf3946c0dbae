/* The options that sort a list's members, or the hits of a search. */
#ifndef SHEAF_CLI_LISTS_ORDER_H
#define SHEAF_CLI_LISTS_ORDER_H

#include "cli/cli.h"
#include "index/sorted_view.h"

/*
 * Read the field that an option names, which must be among `allowed`, and --reverse. Without the
 * option, the field is SHEAF_NO_FIELD.
 */
SHEAF_CHECKED sheaf_status cli_order(cli *c, const char *option, const char *allowed,
                                     sheaf_order *order);

#endif
