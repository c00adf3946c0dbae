/* Parsing ~/.netrc. libcurl can read that file too, but does not say which entry it used. */
#ifndef SHEAF_NET_NETRC_H
#define SHEAF_NET_NETRC_H

#include "base/arena.h"

typedef struct {
    const char *machine;          /* NULL for the `default` entry */
    const char *login, *password; /* NULL when absent */
} sheaf_netrc_entry;

/* Zero this before use. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(sheaf_netrc_entry) entries;
} sheaf_netrc;

/* Parse `text` and add its entries. `name` is for messages. Entries before an error are kept. */
SHEAF_CHECKED sheaf_status sheaf_netrc_parse(sheaf_netrc *netrc, sheaf_str text, const char *name,
                                             sheaf_error *error);

/* Parse .netrc in the user's home folder, if it exists. */
SHEAF_CHECKED sheaf_status sheaf_netrc_load(sheaf_netrc *netrc, sheaf_error *error);

void sheaf_netrc_free(sheaf_netrc *netrc);

#endif
