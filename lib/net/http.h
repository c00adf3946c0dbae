/* The one HTTP client. A body goes to a temporary file, so its size costs no memory. */
#ifndef SHEAF_NET_HTTP_H
#define SHEAF_NET_HTTP_H

#include "base/input.h"
#include "net/hosts.h"

typedef struct sheaf_http sheaf_http;

typedef struct {
    double timeout;      /* seconds to connect, and of silence on a connection */
    double delay;        /* seconds between one response and the next request */
    const char *contact; /* an e-mail address, for the User-Agent */
    const char *ca_file; /* NULL for the system's certificates */
    const sheaf_reporter *reporter;
} sheaf_http_options;

typedef struct {
    const char *url;
    const char *accept;       /* may be NULL */
    int retries;              /* after a failure that may pass */
    const sheaf_hosts *hosts; /* bounds the URL and its redirects; NULL allows any web host */
    /* The most bytes to take of this media type, after decompression; 0 declines the body. */
    uint64_t (*limit_for)(const char *media_type);
} sheaf_http_request;

/* Starts zeroed. */
typedef struct {
    sheaf_arena arena;
    long code;
    const char *url;        /* after redirects, and without credentials */
    const char *media_type; /* in lower case, without parameters; "" when there is none */
    bool declined;
    bool has_moved;     /* there were redirects, and all were permanent */
    bool was_repeated;  /* the server may have acted on an earlier attempt */
    bool out_of_bounds; /* a redirect led to a host that is not allowed */
    sheaf_input body;   /* named by the URL */
} sheaf_http_response;

/* The seconds to wait before a retry; these count from 0. */
int sheaf_http_back_off(int retry);

/* Proxies come from the environment, and passwords from the URL or ~/.netrc, as in curl. */
sheaf_http *sheaf_http_new(const sheaf_http_options *options);
void sheaf_http_free(sheaf_http *http);

/*
 * Follows redirects and retries. A final status other than 2xx gives SHEAF_REFUSED, or
 * SHEAF_NETWORK when it may pass; the response is filled in all the same. Free it in any case.
 */
SHEAF_CHECKED sheaf_status sheaf_http_get(sheaf_http *http, const sheaf_http_request *request,
                                          sheaf_http_response *response, sheaf_error *error);
void sheaf_http_response_free(sheaf_http_response *response);

#endif
