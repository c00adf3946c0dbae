/*
 * What crawls remember. A crawl goes round its pages again and again. In a round, each page that is
 * reached waits in a queue and is then visited, once.
 */
#ifndef SHEAF_STORE_GATHERING_CRAWLS_H
#define SHEAF_STORE_GATHERING_CRAWLS_H

#include "base/table.h"
#include "store/items/scopes.h"

/*
 * Why a page is visited. The values are part of the file format; a lower one is a stronger claim.
 */
typedef enum {
    SHEAF_LEAD_START,   /* given by the user */
    SHEAF_LEAD_MAP,     /* said to describe an aggregation */
    SHEAF_LEAD_SITEMAP, /* said to be one */
    SHEAF_LEAD_LISTED,  /* in a sitemap, or linked from a page: perhaps a map */
    SHEAF_LEAD_MEMBER,  /* aggregated: perhaps an aggregation, perhaps a file */
} sheaf_lead_kind;

typedef struct {
    const char *url;
    sheaf_lead_kind kind;
    const char *aggregation; /* the one that it should describe, or NULL */
} sheaf_lead;

/* A member with a fragment is no file, and most likely an aggregation in the page. */
static inline bool sheaf_lead_has_fragment(const sheaf_lead *lead)
{
    return lead->aggregation && strchr(lead->aggregation, '#');
}

/* How a page's latest visit ended. The values are part of the file format. */
typedef enum {
    SHEAF_PAGE_FINE,
    SHEAF_PAGE_FAILED,
    SHEAF_PAGE_GONE, /* it answers 404 or 410, and that is no failure */
    SHEAF_PAGE_UNSEEN,
    SHEAF_PAGE_FILE, /* it was not read, but is if a stronger lead comes */
} sheaf_page_state;

typedef struct {
    int64_t id;
    sheaf_lead lead;
    sheaf_page_state state;
    const char *validated_url, *etag, *last_modified; /* each may be NULL */
} sheaf_page;

typedef struct {
    int64_t id, source, round;
    bool is_running; /* the round has not been finished */
} sheaf_round;

/* Zeroed when the source has never been crawled from this address. */
sheaf_round sheaf_store_round(sheaf_store *store, int64_t source, const char *start);

/*
 * Begins a round, or takes up an unfinished one with its failed pages queued again. `bounds` stands
 * for the hosts that may be asked: when it changes, so may what each page leads to.
 */
sheaf_round sheaf_store_begin_round(sheaf_store *store, int64_t source, const char *start,
                                    const char *bounds);

bool sheaf_store_has_bounds(sheaf_store *store, const sheaf_round *round, const char *bounds);

/* Forgets the pages that the round did not reach. */
void sheaf_store_end_round(sheaf_store *store, const sheaf_round *round);

typedef struct {
    int64_t time;
    const char *error; /* or NULL */
} sheaf_crawl_outcome;

/* Add a crawl that has had no round, and return its id. */
int64_t sheaf_store_add_crawl(sheaf_store *store, int64_t source, const char *start,
                              const char *bounds);

/* `crawl` is the id of its rounds. */
void sheaf_store_note_crawl(sheaf_store *store, int64_t crawl, sheaf_crawl_outcome outcome);

/* The latest run from any of a source's starts, and the latest error that still stands. */
sheaf_crawl_outcome sheaf_store_last_crawl(sheaf_store *store, int64_t source, sheaf_arena *arena);

/*
 * Queues a page, unless this round has reached it. `from`, unless 0, is the page that leads to it.
 */
int64_t sheaf_store_reach_page(sheaf_store *store, const sheaf_round *round, int64_t from,
                               const sheaf_lead *lead);

/* Queues what a page led to when it was last read; or forgets that, before it is noted anew. */
void sheaf_store_follow_old_leads(sheaf_store *store, const sheaf_round *round, int64_t page);
void sheaf_store_drop_leads(sheaf_store *store, int64_t page);

/* Queues the pages that gave items and have not been reached. Tells whether there were any. */
bool sheaf_store_queue_orphans(sheaf_store *store, const sheaf_round *round);

/* Up to `most` from the head of the queue. Strings go in the arena. */
size_t sheaf_store_queued_pages(sheaf_store *store, const sheaf_round *round, sheaf_page *pages,
                                size_t most, sheaf_arena *arena);

/* Leaves `page` alone when the crawl knows no such page. */
bool sheaf_store_page_at(sheaf_store *store, const sheaf_round *round, const char *url,
                         sheaf_arena *arena, sheaf_page *page);

int64_t sheaf_store_count_queued(sheaf_store *store, const sheaf_round *round);

/* Takes a page off the queue, with its state and validators. */
void sheaf_store_page_done(sheaf_store *store, const sheaf_page *page);

/* An item belongs to the page that last gave it. */
void sheaf_store_page_gives(sheaf_store *store, const sheaf_round *round, int64_t page,
                            int64_t item);

/* The page that has given this aggregation in this round, or 0. */
int64_t sheaf_store_page_that_gave(sheaf_store *store, const sheaf_round *round,
                                   const char *aggregation);

/* Notes that what a page gave before still holds, and returns the number of those items. */
int64_t sheaf_store_page_gives_again(sheaf_store *store, const sheaf_round *round, int64_t page);

/* Notes that a page has given all that it has, so that anything else that it once gave is gone. */
void sheaf_store_page_gives_no_more(sheaf_store *store, const sheaf_round *round, int64_t page);

/* The pages that answer, but have not given their items in this round. */
void sheaf_store_silent_pages(sheaf_store *store, const sheaf_round *round, sheaf_table *urls);

/* The items of one page, or with 0 of all. */
int64_t sheaf_store_count_given(sheaf_store *store, const sheaf_round *round, int64_t page);

/* The items that are gone, or whose pages are, and that no other has given in this round. */
sheaf_ids sheaf_store_items_of_gone_pages(sheaf_store *store, const sheaf_round *round);

void sheaf_store_forget_crawls(sheaf_store *store, int64_t source);

#endif
