/*
 * What crawls remember. Each pass of a crawl over its pages is a round. In a round, each page that
 * is reached waits in a queue, and is then visited once.
 */
#ifndef SHEAF_STORE_GATHERING_CRAWLS_H
#define SHEAF_STORE_GATHERING_CRAWLS_H

#include "base/table.h"
#include "store/items/scopes.h"

/*
 * Why a page is visited. A lower value is a stronger reason. The values are part of the file
 * format.
 */
typedef enum {
    SHEAF_LEAD_START,   /* given by the user */
    SHEAF_LEAD_MAP,     /* said to describe an aggregation */
    SHEAF_LEAD_SITEMAP, /* said to be a sitemap */
    SHEAF_LEAD_LISTED,  /* in a sitemap, or linked from a page: perhaps a map */
    SHEAF_LEAD_MEMBER,  /* aggregated: perhaps an aggregation, perhaps a file */
} sheaf_lead_kind;

typedef struct {
    const char *url;
    sheaf_lead_kind kind;
    const char *aggregation; /* the aggregation that the page should describe, or NULL */
} sheaf_lead;

/*
 * Tell whether a lead's aggregation has a fragment. Such a member is not a file, and is most likely
 * an aggregation within the page.
 */
static inline bool sheaf_lead_has_fragment(const sheaf_lead *lead)
{
    return lead->aggregation && strchr(lead->aggregation, '#');
}

/* How a page's latest visit ended. The values are part of the file format. */
typedef enum {
    SHEAF_PAGE_FINE,
    SHEAF_PAGE_FAILED,
    SHEAF_PAGE_GONE, /* it answers 404 or 410, which does not count as a failure */
    SHEAF_PAGE_UNSEEN,
    SHEAF_PAGE_FILE, /* it was not read, but will be if a stronger lead comes */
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

/* Return the latest round of a source's crawl from `start`, or a zeroed one if there is none. */
sheaf_round sheaf_store_round(sheaf_store *store, int64_t source, const char *start);

/*
 * Begin a round, or resume an unfinished one with its failed pages queued again. `bounds` names the
 * hosts that may be asked. When that changes, what each page leads to may change too.
 */
sheaf_round sheaf_store_begin_round(sheaf_store *store, int64_t source, const char *start,
                                    const char *bounds);

/* Tell whether a round's crawl has these bounds. */
bool sheaf_store_has_bounds(sheaf_store *store, const sheaf_round *round, const char *bounds);

/* End a round, and forget the pages that it did not reach. */
void sheaf_store_end_round(sheaf_store *store, const sheaf_round *round);

typedef struct {
    int64_t time;
    const char *error; /* or NULL */
} sheaf_crawl_outcome;

/* Add a crawl that has had no round, and return its id. */
int64_t sheaf_store_add_crawl(sheaf_store *store, int64_t source, const char *start,
                              const char *bounds);

/* Note how a crawl went. `crawl` is the `id` that its rounds have. */
void sheaf_store_note_crawl(sheaf_store *store, int64_t crawl, sheaf_crawl_outcome outcome);

/* Return the time of a source's latest crawl from any start, and the latest error that stands. */
sheaf_crawl_outcome sheaf_store_last_crawl(sheaf_store *store, int64_t source, sheaf_arena *arena);

/*
 * Queue a page, unless this round has reached it already, and return its id. `from` is the page
 * that leads to it, or 0.
 */
int64_t sheaf_store_reach_page(sheaf_store *store, const sheaf_round *round, int64_t from,
                               const sheaf_lead *lead);

/* Queue the pages that a page led to when it was last read. */
void sheaf_store_follow_old_leads(sheaf_store *store, const sheaf_round *round, int64_t page);

/* Forget what a page led to, before that is noted anew. */
void sheaf_store_drop_leads(sheaf_store *store, int64_t page);

/*
 * Queue the pages that once gave items, but have not been reached. Returns whether there were any.
 */
bool sheaf_store_queue_orphans(sheaf_store *store, const sheaf_round *round);

/*
 * Read up to `most` pages from the head of the queue, and return how many. Their strings go in the
 * arena.
 */
size_t sheaf_store_queued_pages(sheaf_store *store, const sheaf_round *round, sheaf_page *pages,
                                size_t most, sheaf_arena *arena);

/*
 * Find a page by its URL. If the crawl knows no such page, returns false and leaves `page` alone.
 */
bool sheaf_store_page_at(sheaf_store *store, const sheaf_round *round, const char *url,
                         sheaf_arena *arena, sheaf_page *page);

/* Count the pages in the queue. */
int64_t sheaf_store_count_queued(sheaf_store *store, const sheaf_round *round);

/* Take a page off the queue, and save its state and validators. */
void sheaf_store_page_done(sheaf_store *store, const sheaf_page *page);

/* Note that a page has given an item. An item belongs to the page that gave it last. */
void sheaf_store_page_gives(sheaf_store *store, const sheaf_round *round, int64_t page,
                            int64_t item);

/* Return the page that has given this aggregation in this round, or 0. */
int64_t sheaf_store_page_that_gave(sheaf_store *store, const sheaf_round *round,
                                   const char *aggregation);

/* Note that the items which a page gave before still hold. Returns how many they are. */
int64_t sheaf_store_page_gives_again(sheaf_store *store, const sheaf_round *round, int64_t page);

/* Note that a page has given all that it has, so any other item that it once gave is gone. */
void sheaf_store_page_gives_no_more(sheaf_store *store, const sheaf_round *round, int64_t page);

/* Collect the URLs of the pages that answer, but have not given their items in this round. */
void sheaf_store_silent_pages(sheaf_store *store, const sheaf_round *round, sheaf_table *urls);

/* Count the items that a page has given, or with `page` 0 those of all pages. */
int64_t sheaf_store_count_given(sheaf_store *store, const sheaf_round *round, int64_t page);

/*
 * List the items that are gone, or whose pages are, and that no other page has given in this round.
 */
sheaf_ids sheaf_store_items_of_gone_pages(sheaf_store *store, const sheaf_round *round);

/* Forget all that is known of a source's crawls. */
void sheaf_store_forget_crawls(sheaf_store *store, int64_t source);

#endif
