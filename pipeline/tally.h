/* What became of the records in one harvest, crawl, import or batch. */
#ifndef SHEAF_PIPELINE_TALLY_H
#define SHEAF_PIPELINE_TALLY_H

#include "base/json.h"
#include "store/items/put.h"

typedef struct {
    int64_t of[SHEAF_DELETED + 1]; /* by sheaf_outcome */
    int64_t set_aside;
    int64_t repaired; /* of those counted above; and envelopes */
    int64_t withheld; /* of those counted above: stored, but not public */
    int64_t replaced; /* of those counted above: taken from another source unasked */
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

/* Tell whether the work has left something for the keeper to look at, and so exits with 3. */
static inline bool sheaf_tally_needs_attention(const sheaf_tally *tally)
{
    return tally->set_aside || tally->withheld;
}

/* An object with the fields of a summary; and back, where what is missing counts as 0. */
json_t *sheaf_tally_json(const sheaf_tally *tally);
sheaf_tally sheaf_tally_of_json(const json_t *object);

#endif
