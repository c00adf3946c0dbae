/* Asking one repository one thing at a time. */
#ifndef SHEAF_HARVESTER_CLIENT_H
#define SHEAF_HARVESTER_CLIENT_H

#include "base/table.h"
#include "net/http.h"
#include "pipeline/ingest/prepared.h"

typedef struct sheaf_client sheaf_client;

/*
 * Has a harvest's requests made by other processes. SHEAF_IO when that cannot be done. A response
 * is released once what it brought has been committed, or is not wanted.
 */
typedef struct {
    /* For sheaf_client_get(), and then, unless `prepared` is NULL, for sheaf_prepare(). */
    sheaf_status (*get)(void *context, const sheaf_client *client, const char *url,
                        sheaf_http_response *response, sheaf_prepared *prepared,
                        sheaf_error *error);
    /* For sheaf_fetch_rdf() of a complete map. */
    sheaf_status (*get_map)(void *context, const sheaf_http_request *bounds, const char *url,
                            sheaf_http_response *response, sheaf_error *error);
    void *context;
} sheaf_harvest_agent;

struct sheaf_client {
    const sheaf_harvest_agent *agent; /* unless NULL, it stands in for `http` */
    sheaf_http *http;
    const char *base; /* with any credentials, so never to be shown */
    int retries;
    const sheaf_reporter *reporter;
    const atomic_bool *is_cancelled; /* see sheaf_http_request */
};

/* Replaces `url` with the request for a verb, to which arguments can be added. */
void sheaf_client_start(const sheaf_client *client, const char *verb, sheaf_buf *url);

/* As sheaf_http_send(), but a 4xx response that holds an OAI error is no failure. */
SHEAF_CHECKED sheaf_status sheaf_client_get(const sheaf_client *client, const char *url,
                                            sheaf_http_response *response, sheaf_error *error);

/* Fails if the page answers another verb than the one asked. */
SHEAF_CHECKED sheaf_status sheaf_client_check_verb(const sheaf_oai_page *page, const char *verb,
                                                   const char *url, sheaf_error *error);

/* Asks for Identify or ListMetadataFormats. An OAI error is a failure. Free `page` in any case. */
SHEAF_CHECKED sheaf_status sheaf_client_ask(const sheaf_client *client, const char *verb,
                                            sheaf_oai_page *page, sheaf_error *error);

/* Starts zeroed. */
typedef struct {
    sheaf_table specs;
    SHEAF_VEC(const char *) names; /* in the order of `specs` */
    sheaf_arena arena;
} sheaf_remote_sets;

/*
 * Walks ListSets. A repository without sets has none. After a failure, those that came are there.
 */
SHEAF_CHECKED sheaf_status sheaf_client_sets(const sheaf_client *client, sheaf_remote_sets *sets,
                                             sheaf_error *error);
void sheaf_remote_sets_free(sheaf_remote_sets *sets);

#endif
