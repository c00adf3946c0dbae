/*
 * Writing the entries of one page of ListRecords or ListIdentifiers: its records or headers. A long
 * page is written by two threads, half each.
 */
#ifndef SHEAF_PROVIDER_OAI_ENTRIES_H
#define SHEAF_PROVIDER_OAI_ENTRIES_H

#include "hub/hub.h"
#include "xml/writer.h"

/*
 * Keep the entry just written at offset `start`, unless it takes the page past 8 MiB: then remove
 * it and return false. `sent` counts the entries before it. A page's first entry is always kept.
 */
bool sheaf_entry_keep(sheaf_buf *page, size_t start, int64_t sent);

/* One page of entries. Set the fields before `sent`, and zero the rest. */
typedef struct {
    const sheaf_hub *hub;
    sheaf_xml_writer *xml;
    int64_t format;
    bool only_headers;
    sheaf_item_walk walk;

    int64_t sent;
    int64_t after;   /* the sequence number of the last entry written */
    sheaf_item next; /* the next item to write; its id is 0 at the end of the list */
    sheaf_arena arena;
} entries;

/* What the second thread keeps from page to page. Zero this before use. */
typedef struct {
    sheaf_store *store;
    sheaf_buf xml;
} entries_helper;

/*
 * Find the page's first item. If the walk has none, use the item with the id `fallback`, unless
 * that is 0. Returns false if there is no item to write.
 */
bool sheaf_entries_start(entries *page, int64_t fallback);

/* Write as many entries as fit on the page. Afterwards, use no field of `page->next` but `id`. */
void sheaf_entries_write(entries *page, entries_helper *helper);

void sheaf_entries_free(entries *page);

/* Close the helper's connection to the store, and free its buffer. It can be used again. */
void sheaf_entries_helper_free(entries_helper *helper);

#endif
