/* What a check of a map or a repository has found. */
#ifndef SHEAF_ORE_FINDINGS_H
#define SHEAF_ORE_FINDINGS_H

#include "base/status.h"

#include <stdbool.h>

/* Each is a constant, so its address tells it from others. */
typedef struct {
    const char *name;
    const char *section; /* with the specification's name */
    bool is_error;       /* else a warning */
} sheaf_rule;

typedef struct {
    const sheaf_rule *rule;
    const char *message;
    const char *iris[3]; /* those that the message names; the rest are NULL */
} sheaf_finding;

/* A finding lives until `take` returns. */
typedef struct {
    void (*take)(void *context, const sheaf_finding *finding);
    void *context;
} sheaf_finding_sink;

/* The format's first "%s" are filled from `iris`, which ends in NULL or at three. */
#define sheaf_find(sink, rule, format, ...)                                                        \
    sheaf_finding_send((sink), (sheaf_finding){(rule), (format), {__VA_ARGS__}})

void sheaf_finding_send(sheaf_finding_sink sink, sheaf_finding finding);

#endif
