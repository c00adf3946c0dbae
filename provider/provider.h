/*
 * The provider, which turns an HTTP request into a response. The fronts (CGI, FastCGI and the
 * built-in HTTP server) only carry requests to it and responses back.
 */
#ifndef SHEAF_PROVIDER_PROVIDER_H
#define SHEAF_PROVIDER_PROVIDER_H

#include "base/arena.h"

/* An HTTP request. An absent string is "", and never NULL unless its comment says so. */
typedef struct {
    const char *method;
    const char *path;      /* the whole path, still percent-encoded */
    const char *path_info; /* CGI's decoded PATH_INFO, which is tried if `path` has no route */
    const char *query;
    const char *accept, *accept_encoding, *content_type;
    /* Return the value of any other request header, or NULL if it is absent. */
    const char *(*header)(void *context, const char *name);
    void *context;
    sheaf_str body;
    bool body_is_too_large, body_is_cut_short;
    const char *own_url; /* the front's address, used if base-url is not set; may be NULL */
    sheaf_reporter log;  /* must stay valid until the response has been sent */
} sheaf_request;

/* Set `path` and `query` from the request target as the client sent it. They go in the arena. */
void sheaf_read_target(sheaf_request *request, const char *target, sheaf_arena *arena);

typedef struct {
    const char *name, *value;
} sheaf_header;

typedef struct {
    int code;
    SHEAF_VEC(sheaf_header) headers;
    sheaf_buf body;
    bool has_more; /* the body is only the start: see sheaf_provider_more() */
} sheaf_response;

/*
 * A provider answers one request at a time. It opens the store at the first request, and reopens it
 * if the file is replaced.
 */
typedef struct sheaf_provider sheaf_provider;

/* Create a provider, which the caller frees with sheaf_provider_free(). The path is copied. */
sheaf_provider *sheaf_provider_new(const char *store_path);
const char *sheaf_provider_store_path(const sheaf_provider *provider);
void sheaf_provider_free(sheaf_provider *provider);

/*
 * Answer a request. The response belongs to the provider, and is valid until the next request or
 * until it is released. A failure is logged, and gives an error response.
 */
const sheaf_response *sheaf_provider_answer(sheaf_provider *provider, const sheaf_request *request);

/*
 * Replace the response's body with its next piece. No snapshot of the store is held between pieces,
 * so a slow client does not hold up the store. Returns false if the rest cannot be produced. The
 * piece is then a last line that no parser accepts as the end of a document, and the front should
 * drop the connection.
 */
bool sheaf_provider_more(sheaf_provider *provider);

/* Release what the current response holds, whether or not all of it has been sent. */
void sheaf_provider_release_response(sheaf_provider *provider);

/* Return the reason phrase of an HTTP status code, as a static string. */
const char *sheaf_http_reason(int code);

#endif
