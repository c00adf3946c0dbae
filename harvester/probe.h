/* One request of an audit, read strictly: nothing is repaired. Private to the audit's files. */
#ifndef SHEAF_HARVESTER_PROBE_H
#define SHEAF_HARVESTER_PROBE_H

#include "base/date.h"
#include "pipeline/maps/validate.h"

#define PROTOCOL "OAI-PMH "

typedef struct {
    sheaf_validation *validation;
    const char *base;
    int64_t max_pages;
    sheaf_arena arena;
    sheaf_status status; /* of a request that got no answer, which ends the audit */
    sheaf_error *error;
    bool has_answered; /* with anything like OAI-PMH; until then nothing is reported */
    bool has_reported_encoding;
    bool by_day;
    int64_t earliest;
    int64_t headers; /* in the whole of ListIdentifiers; 0 unless that was read to its end */
    const char *identifier, *datestamp; /* of a live record; NULL until one has been seen */
} audit;

/* An element of the envelope, or an attribute as "element@name". */
typedef struct {
    const char *name, *text;
} probe_field;

/* Starts zeroed. */
typedef struct {
    sheaf_http_response response;
    SHEAF_VEC(probe_field) fields; /* in document order; metadata and the like are left out */
    bool is_oai;                   /* it is well-formed, and has the right root */
    bool seems_oai;                /* it has at least the root's name */
} probe;

/*
 * Sends a query, which is encoded already, by GET or POST, and checks what holds for every
 * response. Tells whether there is an OAI-PMH response to look into. Findings are about it until
 * the next.
 */
bool sheaf_probe_send(audit *a, probe *p, const char *query, bool is_post);

/* The first such field's text, or NULL. */
const char *sheaf_probe_text(const probe *p, const char *name);

bool sheaf_probe_has(const probe *p, const char *name, const char *text);

/* The query with one more argument, in the audit's arena. */
const char *sheaf_probe_query(audit *a, const char *query, const char *key, const char *value);

void sheaf_probe_report(const audit *a, const sheaf_rule *rule, const char *format, ...)
    SHEAF_PRINTF(3);

void sheaf_probe_free(probe *p);

/* audit_lists.c: `prefix` is NULL for ListSets. */
void sheaf_audit_list(audit *a, const char *verb, const char *prefix);

#endif
