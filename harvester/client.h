/* An OAI-PMH client, which sends requests to one repository, one at a time. */
#ifndef SHEAF_HARVESTER_CLIENT_H
#define SHEAF_HARVESTER_CLIENT_H

#include "base/table.h"
#include "net/http.h"
#include "pipeline/ingest/prepared.h"

typedef struct sheaf_client sheaf_client;

/*
 * Callbacks that have other processes make a harvest's requests. They return SHEAF_IO if a request
 * cannot be handed over. The harvester frees a response once its contents have been committed, or
 * are no longer wanted.
 */
typedef struct {
    /* Do the work of sheaf_client_get(), and then of sheaf_prepare() unless `prepared` is NULL. */
    sheaf_status (*get)(void *context, const sheaf_client *client, const char *url,
                        sheaf_http_response *response, sheaf_prepared *prepared,
                        sheaf_error *error);
    /* Do the work of sheaf_fetch_rdf() for a complete map. */
    sheaf_status (*get_map)(void *context, const sheaf_http_request *bounds, const char *url,
                            sheaf_http_response *response, sheaf_error *error);
    void *context;
} sheaf_harvest_agent;

struct sheaf_client {
    const sheaf_harvest_agent *agent; /* if not NULL, it is used instead of `http` */
    sheaf_http *http;
    const char *base; /* the base URL; it may hold credentials, so never show it */
    int retries;
    const sheaf_reporter *reporter;
    const atomic_bool *is_cancelled; /* see sheaf_http_request */
};

/* Set `url` to the request for a verb. Add further arguments with sheaf_request_add(). */
void sheaf_client_start(const sheaf_client *client, const char *verb, sheaf_buf *url);

/*
 * Send a GET request as sheaf_http_send() does, except that a 4xx response counts as a success if
 * it holds an OAI-PMH error. The caller frees `response`, even after a failure.
 */
SHEAF_CHECKED sheaf_status sheaf_client_get(const sheaf_client *client, const char *url,
                                            sheaf_http_response *response, sheaf_error *error);

/* Fail if `page` is the answer to a verb other than `verb`. `url` is for the message. */
SHEAF_CHECKED sheaf_status sheaf_client_check_verb(const sheaf_oai_page *page, const char *verb,
                                                   const char *url, sheaf_error *error);

/*
 * Send Identify or ListMetadataFormats, and parse the response into `page`. An OAI-PMH error counts
 * as a failure. The caller frees `page`, even after a failure.
 */
SHEAF_CHECKED sheaf_status sheaf_client_ask(const sheaf_client *client, const char *verb,
                                            sheaf_oai_page *page, sheaf_error *error);

/* The sets that a repository lists. Zero this before use. */
typedef struct {
    sheaf_table specs;
    SHEAF_VEC(const char *) names; /* in the order of `specs` */
    sheaf_arena arena;
} sheaf_remote_sets;

/*
 * Read all the pages of ListSets into `sets`. A repository without sets adds none, which is not a
 * failure. After a failure, `sets` holds the sets that had arrived. The caller frees it with
 * sheaf_remote_sets_free().
 */
SHEAF_CHECKED sheaf_status sheaf_client_sets(const sheaf_client *client, sheaf_remote_sets *sets,
                                             sheaf_error *error);
void sheaf_remote_sets_free(sheaf_remote_sets *sets);

#endif
