/* Counting what became of the records in one harvest, crawl, import or batch. */
#ifndef SHEAF_PIPELINE_TALLY_H
#define SHEAF_PIPELINE_TALLY_H

#include "base/json.h"
#include "store/items/put.h"

typedef struct {
    int64_t of[SHEAF_DELETED + 1]; /* indexed by sheaf_outcome */
    int64_t set_aside;
    /* The remaining fields overlap the counts above, and so are not part of the total. */
    int64_t repaired; /* records and response envelopes that needed repair */
    int64_t withheld; /* stored, but not public */
    int64_t replaced; /* changed by an import although they belong to another source */
} sheaf_tally;

static inline void sheaf_tally_add(sheaf_tally *sum, const sheaf_tally *more)
{
    for (size_t i = 0; i < SHEAF_COUNT(sum->of); i++)
        sum->of[i] += more->of[i];
    sum->set_aside += more->set_aside;
    sum->repaired += more->repaired;
    sum->withheld += more->withheld;
    sum->replaced += more->replaced;
}

static inline int64_t sheaf_tally_total(const sheaf_tally *tally)
{
    int64_t total = tally->set_aside;
    for (size_t i = 0; i < SHEAF_COUNT(tally->of); i++)
        total += tally->of[i];
    return total;
}

/* Tell whether the keeper has something to look at, in which case the command exits with 3. */
static inline bool sheaf_tally_needs_attention(const sheaf_tally *tally)
{
    return tally->set_aside || tally->withheld;
}

/* Return a tally as the JSON object of a summary. The caller owns it. */
json_t *sheaf_tally_json(const sheaf_tally *tally);

/* Read a tally from an object that sheaf_tally_json() made. A missing key counts as 0. */
sheaf_tally sheaf_tally_of_json(const json_t *object);

#endif
