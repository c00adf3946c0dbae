/* The index, as commands use it. */
#ifndef SHEAF_CLI_INDEX_H
#define SHEAF_CLI_INDEX_H

#include "cli/cli.h"
#include "index/search/search.h"

/*
 * Opens the index of the store that is open, and brings these parts up to date. Close it in any
 * case.
 */
SHEAF_CHECKED sheaf_status cli_open_index(cli *c, sheaf_index_mode mode, unsigned parts,
                                          sheaf_index **index);

/* After a command that may have written. The write stands, so a failure is only a warning. */
void cli_keep_index_current(cli *c);

/* Warn if the index is behind the store's snapshot, or a purge has not finished. Tell whether so.
 */
bool cli_warn_of_index_lag(cli *c);

#endif
