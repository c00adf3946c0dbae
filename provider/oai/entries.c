#include "provider/oai/entries.h"

#include "hub/record.h"
#include "xml/parser.h"

#include <pthread.h>
#include <sched.h>

enum {
    MOST_ENTRY_BYTES = (8 << 20) - (1 << 10), /* leaves 1 KiB for the end of the envelope */
    LEAST_ENTRIES_PER_HALF =
        100 /* fewer entries take no longer to write than a thread takes to start */
};

bool sheaf_entry_keep(sheaf_buf *page, size_t start, int64_t sent)
{
    bool is_kept = !sent || page->size <= MOST_ENTRY_BYTES;
    if (!is_kept)
        sheaf_buf_cut(page, start);
    return is_kept;
}

static void find_next(entries *page)
{
    sheaf_arena_clear(&page->arena);
    if (!sheaf_store_next_item(page->hub->store, &page->walk, &page->arena, &page->next))
        page->next.id = 0;
}

bool sheaf_entries_start(entries *page, int64_t fallback)
{
    page->walk.with_format = page->only_headers ? 0 : sheaf_hub_stored_format(page->format);
    find_next(page);
    return page->next.id ||
           (fallback && sheaf_store_item(page->hub->store, fallback, &page->arena, &page->next) &&
            sheaf_hub_knows(page->hub, &page->next));
}

static void write_next(const entries *page, const sheaf_hub *hub, sheaf_stored_record *record)
{
    const sheaf_item *item = &page->next;
    if (page->only_headers) {
        sheaf_hub_write_header(hub, item, !sheaf_hub_has_record(hub, item, page->format),
                               page->xml);
        sheaf_xml_text(page->xml, "\n");
    } else {
        bool is_live = sheaf_hub_record(hub, item, page->format, SHEAF_AS_SERVED, record);
        sheaf_hub_write_record(hub, item, is_live ? record : NULL, page->xml);
    }
}

/* Write entries until the page has `count`, the list ends, or an entry does not fit. */
static void write_up_to(entries *page, int64_t count)
{
    sheaf_buf *out = page->xml->out;
    sheaf_stored_record record = {0};
    sheaf_hub hub = *page->hub;
    hub.parser_cache = &(sheaf_xml_parser_cache){0};
    while (page->next.id && page->sent < count) {
        size_t start = out->size;
        write_next(page, &hub, &record);
        if (!sheaf_entry_keep(out, start, page->sent))
            break;
        page->sent++;
        page->after = page->next.seq;
        find_next(page);
    }
    sheaf_xml_parser_cache_free(hub.parser_cache);
    sheaf_stored_record_free(&record);
}

/*
 * The second half of a page. Its thread has its own snapshot of the store, so its output is used
 * only if that snapshot is the same as the first thread's.
 */
typedef struct {
    entries page;
    sheaf_hub hub; /* borrows the strings of the first thread's hub */
    sheaf_xml_writer xml;
    int64_t count, head, stamp;
    bool is_usable;
} second_half;

static void *write_second_half(void *context)
{
    second_half *half = context;
    sheaf_store *store = half->hub.store;
    sheaf_error ignored = {0}; /* the first thread will redo the work, and meet the same error */
    sheaf_store_begin_read(store);
    bool is_same = sheaf_store_head(store) == half->head &&
                   sheaf_store_datestamp(store, half->head) == half->stamp;
    if (is_same && sheaf_entries_start(&half->page, 0))
        write_up_to(&half->page, half->count);
    half->is_usable = !sheaf_store_end(store, SHEAF_OK, &ignored) && half->page.sent;
    sheaf_error_clear(&ignored);
    return NULL;
}

/*
 * Set up the second half of a page. Returns the sequence number at which the first half ends, or 0
 * if the page is not to be split.
 */
static int64_t plan_second_half(const entries *page, entries_helper *helper, second_half *half)
{
    sheaf_store *store = page->hub->store;
    int64_t count = page->hub->page_size / 2;
    sheaf_item_walk rest = page->walk;
    if (count < LEAST_ENTRIES_PER_HALF ||
        !sheaf_store_skip_items(store, &rest, page->hub->page_size - count - 1))
        return 0;
    if (!helper->store && !(helper->store = sheaf_store_open_again(store)))
        return 0;
    sheaf_xml_init();
    sheaf_buf_clear(&helper->xml);
    *half = (second_half){.page = {.hub = &half->hub,
                                   .xml = &half->xml,
                                   .format = page->format,
                                   .only_headers = page->only_headers,
                                   .walk = rest},
                          .hub = *page->hub,
                          .xml.out = &helper->xml,
                          .count = count,
                          .head = sheaf_store_head(store),
                          .stamp = sheaf_store_datestamp(store, sheaf_store_head(store))};
    half->hub.store = helper->store;
    return rest.after;
}

/*
 * Start the second thread on another core. Otherwise Linux often queues a short-lived thread behind
 * the thread that started it.
 */
static bool start_on_another_core(pthread_t *thread, second_half *half)
{
    cpu_set_t others;
    int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof others, &others) != 0)
        return false;
    CPU_CLR((size_t)here, &others);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    bool has_started = CPU_COUNT(&others) &&
                       pthread_attr_setaffinity_np(&attributes, sizeof others, &others) == 0 &&
                       pthread_create(thread, &attributes, write_second_half, half) == 0;
    pthread_attr_destroy(&attributes);
    return has_started;
}

void sheaf_entries_write(entries *page, entries_helper *helper)
{
    second_half half = {0};
    pthread_t thread;
    int64_t middle = plan_second_half(page, helper, &half);
    if (middle && start_on_another_core(&thread, &half)) {
        write_up_to(page, page->hub->page_size - half.count);
        pthread_join(thread, NULL);
    }
    if (half.is_usable && page->after == middle &&
        page->xml->out->size + helper->xml.size <= MOST_ENTRY_BYTES) {
        sheaf_xml_verbatim(page->xml, sheaf_buf_str(&helper->xml));
        page->sent += half.page.sent;
        page->after = half.page.after;
        page->next.id = half.page.next.id;
    } else {
        write_up_to(page, page->hub->page_size);
    }
    sheaf_xml_finish(&half.xml);
    sheaf_entries_free(&half.page);
}

void sheaf_entries_free(entries *page)
{
    sheaf_arena_free(&page->arena);
}

void sheaf_entries_helper_free(entries_helper *helper)
{
    sheaf_store_close(helper->store);
    helper->store = NULL;
    sheaf_buf_free(&helper->xml);
}
