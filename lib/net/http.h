/* The one HTTP client. A body goes to a temporary file, so its size costs no memory. */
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
    double timeout; /* seconds to connect, and of silence on a connection */

    const char *contact; /* an e-mail address, for User-Agent and From */
    const char *ca_file; /* NULL for the system's certificates */
    const sheaf_reporter *reporter;

    /*
     * Unless zeroed, called around each exchange with a server. `enter` may wait, or break it off.
     */
    struct {
        bool (*enter)(void *context, const char *url);
        void (*leave)(void *context, const char *url);
        void *context;
    } gate;
} sheaf_http_options;

/* What a server said of one address, by which it can later tell that nothing has changed. */
typedef struct {
    const char *url, *etag, *last_modified; /* each may be NULL */
} sheaf_validators;

/* Starts zeroed. */
typedef struct {
    sheaf_arena arena;
    long code;
    const char *url;        /* after redirects, and without credentials */
    const char *media_type; /* in lower case, without parameters; "" when there is none */
    uint64_t length;        /* as announced, or 0 */
    sheaf_validators validators;
    sheaf_buf links; /* the Link headers, joined */
    bool varies_by_accept;
    bool declined;
    bool is_unchanged;   /* a 304 */
    bool has_moved;      /* there were redirects, and all were permanent */
    bool saw_other;      /* one of them was a 303 */
    bool was_repeated;   /* the server may have acted on an earlier attempt */
    bool was_miscoded;   /* this or an earlier body from there did not match its Content-Encoding */
    bool out_of_bounds;  /* it led to a host or an address that is not allowed */
    bool is_inner;       /* it was such an address */
    bool is_from_public; /* a connection was made to a public address, and not to a proxy */
    sheaf_input body;    /* named by the URL */
    sheaf_buf held;      /* its bytes, if they are too few for a file */

    /* Where another process has fetched it: what it borrows from, to be released along with it. */
    struct {
        void (*release)(void *context);
        void *context;
    } lender;
} sheaf_http_response;

typedef struct sheaf_http_request {
    const char *url;
    const char *accept;     /* may be NULL */
    const char *method;     /* NULL for GET */
    const char *media_type; /* of `body`; NULL when there is none */
    sheaf_str body;
    bool may_use_digest;      /* asks how to send the password, and then may not be Basic */
    int retries;              /* after a failure that may pass */
    bool is_to_repository;    /* keeps cookies, and waits minutes after a 503 that names no time */
    bool is_never_packed;     /* so a body in gzip or zstd is unpacked, whatever the headers say */
    const sheaf_hosts *hosts; /* bounds the URL and its redirects; NULL allows any web host */
    bool only_public;         /* see net/addresses.h */
    const char *named_url;    /* that the user gave for this work, or NULL; see net/credentials.h */
    sheaf_validators known;
    const atomic_bool
        *is_cancelled; /* may be NULL; set it to have SHEAF_CANCELLED within a second */
    /* The most bytes to take of this response, after decompression; 0 declines the body. */
    uint64_t (*limit_for)(const sheaf_http_response *response);
    /* Unless zeroed, called around each attempt at each hop. `begin` may wait, or refuse. */
    struct {
        sheaf_status (*begin)(void *context, const struct sheaf_http_request *request,
                              const char *url, int hops, sheaf_error *error);
        void (*end)(void *context, const char *url, double pause);
        void *context;
    } turns;
} sheaf_http_request;

/* The seconds to wait before a retry; these count from 0. */
int sheaf_http_back_off(int retry);

/* Proxies come from the environment, as in curl, and passwords from the URL or ~/.netrc. */
sheaf_http *sheaf_http_new(const sheaf_http_options *options);
void sheaf_http_free(sheaf_http *http);

/*
 * The cookies and whatever else the client has learnt of each origin, so that another process can
 * go on with them. Read them only into a new client.
 */
void sheaf_http_session_wire(sheaf_wire *wire, sheaf_http *http);

/*
 * Follows redirects and retries. A final status other than 2xx gives SHEAF_REFUSED, or
 * SHEAF_NETWORK when it may pass; the response is filled in all the same. Free it in any case.
 * Threads that share `http` take turns.
 */
SHEAF_CHECKED sheaf_status sheaf_http_ask(sheaf_http *http, const sheaf_http_request *request,
                                          sheaf_http_response *response, sheaf_error *error);

static inline bool sheaf_http_is_page(const sheaf_http_response *response)
{
    return strstr(response->media_type, "html") != NULL;
}

/* Whether the server says that there is no such thing, as against failing to give it. */
static inline bool sheaf_http_is_gone(const sheaf_http_response *response)
{
    return response->code == 404 || response->code == 410;
}

/* All of a response but its body. */
void sheaf_http_response_wire(sheaf_wire *wire, sheaf_http_response *response);

void sheaf_http_response_free(sheaf_http_response *response);

#endif
