/* Reading an operand that names a change set. */
#ifndef SHEAF_CLI_HISTORY_CHANGE_SET_H
#define SHEAF_CLI_HISTORY_CHANGE_SET_H

#include "cli/cli.h"
#include "ops/history/history.h"

static inline sheaf_status cli_change_set(cli *c, const char *text, int64_t *number)
{
    if (sheaf_str_number(sheaf_str_of(text), number))
        return SHEAF_OK;
    return sheaf_fail(&c->op.error, SHEAF_USAGE,
                      "a change set is a number, as `sheaf log` shows it; not \"%s\"", text);
}

#endif
