/* What a crawl has yet to visit, oldest first. No address is queued twice. */
#ifndef SHEAF_CRAWLER_FRONTIER_H
#define SHEAF_CRAWLER_FRONTIER_H

#include "base/table.h"

typedef enum {
    SHEAF_LEAD_START,  /* given by the user */
    SHEAF_LEAD_MAP,    /* said to describe an aggregation */
    SHEAF_LEAD_MEMBER, /* aggregated: perhaps an aggregation, perhaps a file */
} sheaf_lead_kind;

typedef struct {
    const char *url;
    sheaf_lead_kind kind;
    const char *aggregation; /* the one that it should describe, or NULL */
} sheaf_lead;

/* Starts zeroed. */
typedef struct {
    sheaf_table urls, aggregations;
    sheaf_arena arena;
    SHEAF_VEC(sheaf_lead) leads;
    size_t taken;
} sheaf_frontier;

/* Marks an address, less its fragment, as dealt with. False when it already was. */
bool sheaf_frontier_claim(sheaf_frontier *frontier, const char *url);

void sheaf_frontier_add(sheaf_frontier *frontier, sheaf_lead lead);

/* Queues an address even if it has been claimed. */
void sheaf_frontier_requeue(sheaf_frontier *frontier, sheaf_lead lead);

/* Marks an aggregation as gathered, so that its other maps are passed over. */
void sheaf_frontier_settle(sheaf_frontier *frontier, const char *aggregation);
bool sheaf_frontier_is_settled(const sheaf_frontier *frontier, const char *aggregation);

/* The lead's strings live as long as the frontier. */
bool sheaf_frontier_next(sheaf_frontier *frontier, sheaf_lead *lead);

void sheaf_frontier_free(sheaf_frontier *frontier);

#endif
