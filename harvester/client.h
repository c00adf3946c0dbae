/* Asking one repository one thing at a time. */
#ifndef SHEAF_HARVESTER_CLIENT_H
#define SHEAF_HARVESTER_CLIENT_H

#include "base/table.h"
#include "net/http.h"
#include "oai/reader.h"

typedef struct {
    sheaf_http *http;
    const char *base; /* with any credentials, so never to be shown */
    int retries;
    const sheaf_reporter *reporter;
    const atomic_bool *is_cancelled; /* see sheaf_http_request */
} sheaf_client;

/* Replaces `url` with the request for a verb, to which arguments can be added. */
void sheaf_client_start(const sheaf_client *client, const char *verb, sheaf_buf *url);

/* As sheaf_http_get(), but a 4xx response that holds an OAI error is no failure. */
SHEAF_CHECKED sheaf_status sheaf_client_get(const sheaf_client *client, const sheaf_buf *url,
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
