/* Entering the outcome of visits in the store. Each function needs a write transaction. */
#ifndef SHEAF_CRAWLER_RECORDER_H
#define SHEAF_CRAWLER_RECORDER_H

#include "crawler/visit.h"
#include "pipeline/ingest/ingest.h"

/* Set `visits`, `ingest` and `round`, and zero the rest. */
typedef struct {
    sheaf_visits *visits;
    sheaf_ingest ingest;
    sheaf_round round;
    sheaf_arena arena;                     /* for the item at hand */
    sheaf_table elsewhere, barred, silent; /* the pages that were passed over, by reason */
    bool is_too_much_gone;                 /* so nothing was deleted; closing leaves the message */
} sheaf_recorder;

SHEAF_CHECKED sheaf_status sheaf_recorder_record(sheaf_recorder *recorder, sheaf_visit *visit,
                                                 sheaf_error *error);

/* Takes a page off the queue unvisited, if another has given the aggregation that it would. */
bool sheaf_recorder_skip(sheaf_recorder *recorder, const sheaf_page *page);

/* Deletes the items of the pages that are gone, and ends the round. */
SHEAF_CHECKED sheaf_status sheaf_recorder_close(sheaf_recorder *recorder, sheaf_error *error);

/* Tells what was passed over, and frees the recorder. Needs no transaction. */
void sheaf_recorder_finish(sheaf_recorder *recorder);

#endif
