/*
 * The recorder, which writes the outcome of a crawl's visits to the store. Its functions need a
 * write transaction unless they say otherwise.
 */
#ifndef SHEAF_CRAWLER_RECORDER_H
#define SHEAF_CRAWLER_RECORDER_H

#include "crawler/visit.h"
#include "pipeline/ingest/ingest.h"

/* Set `visits`, `ingest` and `round`, and zero the rest. */
typedef struct {
    sheaf_visits *visits;
    sheaf_ingest ingest;
    sheaf_round round;
    sheaf_arena arena;     /* for the current item */
    sheaf_table elsewhere; /* the URLs of maps on hosts that are not allowed */
    sheaf_table barred;    /* the URLs of pages that robots.txt forbids */
    sheaf_table silent;    /* the URLs of pages that answer, but no longer give their items */
    /*
     * So many pages are gone that sheaf_recorder_close() deleted nothing. It leaves the message in
     * its `error`.
     */
    bool is_too_much_gone;
} sheaf_recorder;

/*
 * Store a visit's maps, queue its leads, and take its page off the queue. A page that failed is set
 * aside. Fails only for a store or I/O error.
 */
SHEAF_CHECKED sheaf_status sheaf_recorder_record(sheaf_recorder *recorder, sheaf_visit *visit,
                                                 sheaf_error *error);

/*
 * Take a page off the queue without a visit, if another page has already given its aggregation in
 * this round. Returns true if the page was skipped.
 */
bool sheaf_recorder_skip(sheaf_recorder *recorder, const sheaf_page *page);

/* Delete the items of the pages that are gone, and end the round. */
SHEAF_CHECKED sheaf_status sheaf_recorder_close(sheaf_recorder *recorder, sheaf_error *error);

/* Warn of the pages that were passed over, and free the recorder. Needs no transaction. */
void sheaf_recorder_finish(sheaf_recorder *recorder);

#endif
