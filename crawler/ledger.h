/* Entering the outcome of visits in the store. Each function needs a write transaction. */
#ifndef SHEAF_CRAWLER_LEDGER_H
#define SHEAF_CRAWLER_LEDGER_H

#include "crawler/visit.h"
#include "pipeline/ingest.h"

/* Set `visits`, `ingest` and `round`, and zero the rest. */
typedef struct {
    sheaf_visits *visits;
    sheaf_ingest ingest;
    sheaf_round round;
    sheaf_table elsewhere, barred, silent; /* the pages that were passed over, by reason */
    bool is_too_much_gone;                 /* so nothing was deleted; closing leaves the message */
} sheaf_ledger;

SHEAF_CHECKED sheaf_status sheaf_ledger_enter(sheaf_ledger *ledger, sheaf_visit *visit,
                                              sheaf_error *error);

/* Takes a page off the queue unvisited, if another has given the aggregation that it would. */
bool sheaf_ledger_skip(sheaf_ledger *ledger, const sheaf_page *page);

/* Deletes the items of the pages that are gone, and ends the round. */
SHEAF_CHECKED sheaf_status sheaf_ledger_close(sheaf_ledger *ledger, sheaf_error *error);

/* Tells what was passed over, and frees the ledger. Needs no transaction. */
void sheaf_ledger_finish(sheaf_ledger *ledger);

#endif
