/* Findings: the errors and warnings from validating a Resource Map or a repository. */
#ifndef SHEAF_ORE_FINDINGS_H
#define SHEAF_ORE_FINDINGS_H

#include "base/status.h"

#include <stdbool.h>

/* A validation rule. Rules are constants, so they can be compared by address. */
typedef struct {
    const char *name;
    const char *section; /* the specification and its section */
    bool is_error;       /* false for a warning */
} sheaf_rule;

typedef struct {
    const sheaf_rule *rule;
    const char *message;
    const char *iris[3]; /* the IRIs that the message names; unused entries are NULL */
} sheaf_finding;

/* A receiver of findings. A finding is valid only until `take` returns. */
typedef struct {
    void (*take)(void *context, const sheaf_finding *finding);
    void *context;
} sheaf_finding_sink;

/*
 * Report a finding. The arguments after `format` are up to three IRIs, which replace its first "%s"
 * sequences. A NULL ends them early.
 */
#define sheaf_report_finding(sink, rule, format, ...)                                              \
    sheaf_finding_send((sink), (sheaf_finding){(rule), (format), {__VA_ARGS__}})

/*
 * Fill in a finding's message and pass it to `sink`. This is the function behind
 * sheaf_report_finding().
 */
void sheaf_finding_send(sheaf_finding_sink sink, sheaf_finding finding);

#endif
