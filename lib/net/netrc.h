/* The entries of ~/.netrc. libcurl reads that file too, but cannot say which entry it has used. */
#ifndef SHEAF_NET_NETRC_H
#define SHEAF_NET_NETRC_H

#include "base/arena.h"

typedef struct {
    const char *machine;          /* NULL for the `default` entry */
    const char *login, *password; /* NULL when absent */
} sheaf_netrc_entry;

/* Starts zeroed. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(sheaf_netrc_entry) entries;
} sheaf_netrc;

/* Read the text of a file called `name`. After a fault, the entries before it are kept. */
SHEAF_CHECKED sheaf_status sheaf_netrc_parse(sheaf_netrc *netrc, sheaf_str text, const char *name,
                                             sheaf_error *error);

/* Read the file in the user's home, if there is one. */
SHEAF_CHECKED sheaf_status sheaf_netrc_load(sheaf_netrc *netrc, sheaf_error *error);

void sheaf_netrc_free(sheaf_netrc *netrc);

#endif
