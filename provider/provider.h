/* Request in, response out. The fronts (CGI, FastCGI, built-in HTTP) only carry these two. */
#ifndef SHEAF_PROVIDER_PROVIDER_H
#define SHEAF_PROVIDER_PROVIDER_H

#include "base/arena.h"

/* No string is NULL unless it says so; one that is absent is "". */
typedef struct {
    const char *method;
    const char *path;      /* whole, and percent-encoded as it came */
    const char *path_info; /* CGI's decoded path below the program; tried when `path` is no route */
    const char *query;
    const char *accept, *accept_encoding, *content_type;
    const char *(*header)(void *context, const char *name); /* any other; NULL when it is absent */
    void *context;
    sheaf_str body;
    bool body_is_too_large, body_is_cut_short;
    const char *own_url; /* the front's address, to stand in for an unset base-url; may be NULL */
    sheaf_reporter log;  /* must last until the response has gone */
} sheaf_request;

/* Sets `path` and `query` from the target as the client sent it. */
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
 * Answers one request at a time. It opens the store when first asked, and again if that is
 * replaced.
 */
typedef struct sheaf_provider sheaf_provider;

sheaf_provider *sheaf_provider_new(const char *store_path);
const char *sheaf_provider_store_path(const sheaf_provider *provider);
void sheaf_provider_free(sheaf_provider *provider);

/* The response lives until the next request. A failure is a response too, and is logged. */
const sheaf_response *sheaf_provider_answer(sheaf_provider *provider, const sheaf_request *request);

/*
 * Replaces the response's body with its next piece. No snapshot of the store is held between
 * pieces, so a slow client costs it nothing. False when the rest cannot be had: the piece is then a
 * last line that no parser takes for the end of a document, and the front should drop the
 * connection.
 */
bool sheaf_provider_more(sheaf_provider *provider);

/* Lets go of the response, whether or not all of it has gone. */
void sheaf_provider_release_response(sheaf_provider *provider);

const char *sheaf_http_reason(int code);

#endif
