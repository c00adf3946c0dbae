/* The HTTP client for all requests. A large body goes to a temporary file, not into memory. */
#ifndef SHEAF_NET_HTTP_H
#define SHEAF_NET_HTTP_H

#include "base/input.h"
#include "base/wire.h"
#include "net/hosts.h"

#include <stdatomic.h>

enum {
    SHEAF_USUAL_RETRIES = 5,
    SHEAF_USUAL_TIMEOUT = 120
};

typedef struct sheaf_http sheaf_http;

typedef struct {
    double timeout; /* seconds allowed for connecting, and for silence on a connection */

    const char *contact; /* an e-mail address, for User-Agent and From */
    const char *ca_file; /* NULL for the system's certificates */
    const sheaf_reporter *reporter;

    /*
     * Optional callbacks around every exchange with a server. `enter` may wait, or return false to
     * cancel the request.
     */
    struct {
        bool (*enter)(void *context, const char *url);
        void (*leave)(void *context, const char *url);
        void *context;
    } exchange_hooks;
} sheaf_http_options;

/* The validators that a server sent for a URL, for a later conditional request. */
typedef struct {
    const char *url, *etag, *last_modified; /* each may be NULL */
} sheaf_validators;

/* Zero this before use, and free it with sheaf_http_response_free(). */
typedef struct {
    sheaf_arena arena;
    long code;
    const char *url;        /* after redirects, and without credentials */
    const char *media_type; /* in lower case, without parameters; "" when there is none */
    uint64_t length;        /* the Content-Length, or 0 */
    sheaf_validators validators;
    sheaf_buf links; /* the Link headers, joined */
    bool varies_by_accept;
    bool declined;
    bool is_unchanged; /* a 304 */
    bool has_moved;    /* there were redirects, and all were permanent */
    bool saw_other;    /* a redirect had the status 303 */
    /* It was sent again, and the server may have acted on an earlier attempt. */
    bool was_repeated;
    /* This or an earlier body from the origin did not match its Content-Encoding. */
    bool was_miscoded;
    bool out_of_bounds;  /* the request led to a host or address that is not allowed */
    bool is_internal;    /* it was refused because the address is not public */
    bool is_from_public; /* a connection was made to a public address, and not to a proxy */
    sheaf_input body;    /* its name is the URL */
    sheaf_buf held;      /* the body's bytes, if it is too small to need a file */

    /*
     * If another process fetched the response, this releases the memory that it borrows.
     * sheaf_http_response_free() calls it.
     */
    struct {
        void (*release)(void *context);
        void *context;
    } lender;
} sheaf_http_response;

typedef struct sheaf_http_request {
    const char *url;
    const char *accept;     /* may be NULL */
    const char *method;     /* NULL for GET */
    const char *media_type; /* the type of `body`; NULL when there is no body */
    sheaf_str body;
    bool may_use_digest;   /* ask the server which authentication to use, and accept Digest */
    int retries;           /* how many times to retry after a transient failure */
    bool is_to_repository; /* keep cookies, and wait minutes after a 503 without Retry-After */
    /*
     * The resource is never compressed itself, so decompress a gzip or zstd body whatever the
     * headers say.
     */
    bool is_never_packed;
    const sheaf_hosts *hosts; /* the hosts allowed for the URL and its redirects; NULL allows any */
    bool only_public;         /* refuse addresses that are not public; see net/addresses.h */
    const char *named_url;    /* the URL that the user gave, or NULL; see net/credentials.h */
    sheaf_validators known;
    /* May be NULL. Setting it ends the request with SHEAF_CANCELLED within a second. */
    const atomic_bool *is_cancelled;
    /* Return the size limit for this response's body after decompression, or 0 to decline it. */
    uint64_t (*limit_for)(const sheaf_http_response *response);
    /*
     * Optional callbacks around every attempt, including retries and redirects. `begin` may wait,
     * or return a failure to prevent the attempt.
     */
    struct {
        sheaf_status (*begin)(void *context, const struct sheaf_http_request *request,
                              const char *url, int hops, sheaf_error *error);
        void (*end)(void *context, const char *url, double pause);
        void *context;
    } turns;
} sheaf_http_request;

/* Return the seconds to wait before retry number `retry`, counted from 0. */
int sheaf_http_back_off(int retry);

/*
 * Create a client, which the caller frees with sheaf_http_free(). Proxies come from the
 * environment, as in curl, and passwords from the URL or ~/.netrc.
 */
sheaf_http *sheaf_http_new(const sheaf_http_options *options);

void sheaf_http_free(sheaf_http *http);

/*
 * Write or read the client's cookies and what else it has learnt of each origin, so that another
 * process can continue with them. Read only into a new client.
 */
void sheaf_http_session_wire(sheaf_wire *wire, sheaf_http *http);

/*
 * Send a request, following redirects and retrying. The result is SHEAF_OK for a final status of
 * 2xx, or 304 to a conditional request. Any other status gives SHEAF_REFUSED, or SHEAF_NETWORK if
 * it may be transient. `response` is filled in even then, and the caller must always free it.
 * Requests from threads that share `http` run one at a time.
 */
SHEAF_CHECKED sheaf_status sheaf_http_send(sheaf_http *http, const sheaf_http_request *request,
                                           sheaf_http_response *response, sheaf_error *error);

/* Check whether the response's media type is HTML or XHTML. */
static inline bool sheaf_http_is_page(const sheaf_http_response *response)
{
    return strstr(response->media_type, "html") != NULL;
}

/* Check whether the server says the resource does not exist, as opposed to failing to send it. */
static inline bool sheaf_http_is_gone(const sheaf_http_response *response)
{
    return response->code == 404 || response->code == 410;
}

/*
 * Write or read a response (see base/wire.h). This leaves out the body, `length`, `links`,
 * `varies_by_accept`, `was_miscoded`, `out_of_bounds` and `is_internal`.
 */
void sheaf_http_response_wire(sheaf_wire *wire, sheaf_http_response *response);

void sheaf_http_response_free(sheaf_http_response *response);

#endif
