/* Choosing the password, if any, to send with a request. docs/harvesting.md gives the rules. */
#ifndef SHEAF_NET_CREDENTIALS_H
#define SHEAF_NET_CREDENTIALS_H

#include "net/netrc.h"

typedef struct {
    const char *user, *password; /* both NULL when nothing is to be sent */
    const char *withheld;        /* why a password that might have applied is not sent, or NULL */
} sheaf_credentials;

/* The URLs that led to an HTTP request. `named` and `first` may contain a password. */
typedef struct {
    const char *named;  /* the URL that the user gave; NULL if all URLs came from other sources */
    const char *first;  /* the request's URL before redirects */
    const char *target; /* the URL after any redirects */
} sheaf_route;

/* Choose the credentials for `route.target`. The strings belong to `arena` or to `netrc`. */
sheaf_credentials sheaf_credentials_choose(sheaf_arena *arena, const sheaf_netrc *netrc,
                                           sheaf_route route);

#endif
