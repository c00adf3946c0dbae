/* Which lists a harvest is of: those that the operands name, or else all that are known. */
#ifndef SHEAF_CLI_HARVEST_LISTS_H
#define SHEAF_CLI_HARVEST_LISTS_H

#include "cli/gather.h"

// clang-format off
#define CLI_OPTIONS_HARVEST \
    {"format", "PREFIX", "the metadataPrefix to ask for (default: oai_dc)", 0}, \
    {"set", "SPEC", "only this set", 0}, \
    {"from", "DATE", "only records changed since DATE", 0}, \
    {"until", "DATE", "only records last changed up to DATE", 0}, \
    {"full", NULL, "walk everything, and delete what has vanished", 0}, \
    {"force", NULL, "let --full delete over half, or after a doubtful walk", 0}, \
    CLI_OPTION_SOURCE, CLI_OPTION_MIRROR
// clang-format on

typedef struct {
    const char *url, *format;
    const char *source, *set, *from, *until; /* each may be NULL */
} cli_harvest_list;

typedef SHEAF_VEC(cli_harvest_list) cli_harvest_lists;

/* Checks --from and --until. */
SHEAF_CHECKED sheaf_status cli_check_dates(cli *c);

/* Without operands, the store must be open. The strings live as long as `c`. */
SHEAF_CHECKED sheaf_status cli_find_harvest_lists(cli *c, cli_harvest_lists *lists);

#endif
