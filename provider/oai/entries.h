/* The records or headers of one page. A long page is written by two threads, a half each. */
#ifndef SHEAF_PROVIDER_OAI_ENTRIES_H
#define SHEAF_PROVIDER_OAI_ENTRIES_H

#include "hub/hub.h"
#include "xml/writer.h"

/*
 * Takes back the entry that was written from `start` if it makes the page longer than 8 MiB, unless
 * it is the first.
 */
bool sheaf_entry_keep(sheaf_buf *page, size_t start, int64_t sent);

/* Set the first group of fields, and zero the rest. */
typedef struct {
    const sheaf_hub *hub;
    sheaf_xml_writer *xml;
    int64_t format;
    bool only_headers;
    sheaf_item_walk walk;

    int64_t sent;
    int64_t after;   /* the sequence number of the last that was sent */
    sheaf_item next; /* its id is 0 at the end of the list */
    sheaf_arena arena;
} entries;

/* What the second thread keeps from page to page. Starts zeroed. */
typedef struct {
    sheaf_store *store;
    sheaf_buf xml;
} entries_helper;

/*
 * Finds the first entry, or else the item `fallback` unless that is 0. Tells whether there is one.
 */
bool sheaf_entries_start(entries *page, int64_t fallback);

/* Writes as many as the page can take. Afterwards only the id of `next` may be used. */
void sheaf_entries_write(entries *page, entries_helper *helper);

void sheaf_entries_free(entries *page);

/* Leaves it usable. */
void sheaf_entries_helper_free(entries_helper *helper);

#endif
