/* Which password, if any, goes with a request. docs/harvesting.md gives the rules. */
#ifndef SHEAF_NET_CREDENTIALS_H
#define SHEAF_NET_CREDENTIALS_H

#include "net/netrc.h"

typedef struct {
    const char *user, *password; /* both NULL when nothing is to be sent */
    const char *withheld;        /* unless NULL, why one that might have fitted is not sent */
} sheaf_credentials;

/* The addresses that lead to one exchange with a server. The first two may hold a password. */
typedef struct {
    const char *named;  /* by the user; NULL if all that is asked for came from others */
    const char *first;  /* of the request */
    const char *target; /* after any redirects */
} sheaf_route;

/* The strings lie in the arena or in `netrc`. */
sheaf_credentials sheaf_credentials_choose(sheaf_arena *arena, const sheaf_netrc *netrc,
                                           sheaf_route route);

#endif
