/*
 * A probe is one request of an audit. Its response is parsed strictly, with no repair. This header
 * is private to the audit's files.
 */
#ifndef SHEAF_HARVESTER_PROBE_H
#define SHEAF_HARVESTER_PROBE_H

#include "base/date.h"
#include "pipeline/maps/validate.h"

#define PROTOCOL "OAI-PMH "

/* The state of one audit. */
typedef struct {
    sheaf_validation *validation;
    const char *base;
    int64_t max_pages;
    sheaf_arena arena;
    sheaf_status status; /* set if a request gets no answer, which ends the audit */
    sheaf_error *error;
    bool has_answered; /* a response has looked like OAI-PMH; until then nothing is reported */
    bool has_reported_encoding;
    bool by_day;      /* the repository declares a granularity of days */
    int64_t earliest; /* its earliestDatestamp */
    int64_t headers;  /* the number of items in ListIdentifiers; 0 unless it was read to its end */
    const char *identifier, *datestamp; /* of a live record; NULL until one has been seen */
} audit;

/* An element of the response's envelope, or an attribute, which is named "element@attribute". */
typedef struct {
    const char *name, *text;
} probe_field;

/* A response and its fields. Zero this before use, and free it with sheaf_probe_free(). */
typedef struct {
    sheaf_http_response response;
    SHEAF_VEC(probe_field) fields; /* in document order; metadata and the like are left out */
    bool is_oai;                   /* the response is well-formed, and has the right root */
    bool seems_oai;                /* its root is at least named OAI-PMH */
} probe;

/*
 * Send an already encoded query by GET or POST, and check the rules that apply to every response.
 * The response replaces what `p` held. Returns true if it is an OAI-PMH response that can be
 * examined further. Until the next probe is sent, findings are reported against this one's URL.
 */
bool sheaf_probe_send(audit *a, probe *p, const char *query, bool is_post);

/* Return the text of the first field called `name`, or NULL. The text belongs to the probe. */
const char *sheaf_probe_text(const probe *p, const char *name);

/* Tell whether any field called `name` has this text. */
bool sheaf_probe_has(const probe *p, const char *name, const char *text);

/* Return `query` with one more argument. The result is in the audit's arena. */
const char *sheaf_probe_query(audit *a, const char *query, const char *key, const char *value);

/* Report a finding: the latest response breaks `rule`. */
void sheaf_probe_report(const audit *a, const sheaf_rule *rule, const char *format, ...)
    SHEAF_PRINTF(3);

void sheaf_probe_free(probe *p);

/* Audit the pages of a list verb. `prefix` is NULL for ListSets. Defined in audit_lists.c. */
void sheaf_audit_list(audit *a, const char *verb, const char *prefix);

#endif
