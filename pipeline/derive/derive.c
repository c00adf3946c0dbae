/*
 * Deriving many items, a chunk at a time. Helper threads work on one chunk while the calling thread
 * stores the previous chunk and reads the next.
 */
#include "oai/protocol.h"
#include "pipeline/derive/deriver.h"
#include "xml/blocks.h"
#include "xml/parser.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    BYTES_A_CHUNK = 8 << 20,
    ITEMS_A_HELPER = 8,
    MOST_WARNINGS = 20
};

void sheaf_deriver_refresh(sheaf_deriver *d)
{
    sheaf_hub_load(&d->hub, d->store, NULL);
    d->known.base_url = d->hub.base_url;
    int64_t version = sheaf_store_recipes_version(d->store);
    if (!d->chunks)
        d->chunks = sheaf_alloc(2 * sizeof *d->chunks);
    else if (version == d->known.version)
        return;
    d->known.version = version;
    for (size_t i = 0; i < MOST_THREADS; i++) {
        sheaf_derive_cache_free(&d->workers[i].cache);
        d->workers[i].cache.hub = &d->hub;
    }
    sheaf_arena_clear(&d->arena);
    d->known.recipes.count = 0;
    sheaf_store_recipes(d->store, &d->arena, &d->known.recipes);
}

static void *derive_on_thread(void *context)
{
    worker *w = context;
    sheaf_xml_blocks_keep();
    for (size_t i; (i = atomic_fetch_add(&w->chunk->taken, 1)) < w->chunk->count;) {
        if (w->chunk->works[i].is_answered)
            continue;
        sheaf_work_map(&w->chunk->works[i], &w->cache);
        sheaf_work_enrich(&w->chunk->works[i], &w->cache);
    }
    sheaf_xml_blocks_release();
    return NULL;
}

/* Start helper threads on a chunk. Returns the number of threads, counting the calling one. */
static size_t start_helpers(sheaf_deriver *d, chunk *c)
{
    sheaf_xml_init();
    size_t wanted = (size_t)sheaf_min(sheaf_min(sysconf(_SC_NPROCESSORS_ONLN), MOST_THREADS),
                                      (int64_t)c->unanswered / ITEMS_A_HELPER + 1);
    size_t count = 1;
    c->taken = 0;
    for (d->workers[0].chunk = c; count < wanted; count++) {
        d->workers[count].chunk = c;
        if (pthread_create(&d->workers[count].thread, NULL, derive_on_thread, &d->workers[count]))
            break;
    }
    return count;
}

/* Take the item's records from another machine's answer. Returns false if there is none. */
static bool take_remote_answer(sheaf_deriver *d, derive_work *work)
{
    sheaf_answer_finder *finder = d->finder;
    if (!finder || sheaf_work_is_trivial(work))
        return false;
    sheaf_str answer = finder->find(finder->context,
                                    sheaf_work_digest(work, &d->known, &d->scratch), &work->arena);
    work->is_answered = answer.size && sheaf_work_take_answer(work, answer);
    finder->misses += !work->is_answered;
    return work->is_answered;
}

/* Fill a chunk with the next items, and remove those from `items`. */
static void fill_chunk(sheaf_deriver *d, chunk *c, sheaf_ids *items, const char *only)
{
    size_t bytes = 0;
    for (c->count = c->unanswered = 0;
         items->count && c->count < ITEMS_A_CHUNK && bytes < BYTES_A_CHUNK;
         items->at++, items->count--) {
        derive_work *work = &c->works[c->count];
        work->only = only;
        if (!sheaf_work_gather(work, &d->hub, *items->at, &d->known.recipes))
            continue;
        c->count++;
        c->unanswered += !take_remote_answer(d, work);
        bytes += sheaf_arena_size(&work->arena);
    }
}

/* Count and warn of an item's first failure. A missing crosswalk does not count as one. */
static void report_failure(sheaf_deriver *d, const derive_work *work, sheaf_tally *tally)
{
    for (size_t i = 0; i < work->failures.count; i++) {
        const sheaf_recipe_failure *failure = &work->failures.at[i];
        if (sheaf_equal(failure->step, SHEAF_STEP_CROSSWALK))
            continue;
        tally->set_aside++;
        if (++d->failures <= MOST_WARNINGS)
            sheaf_warn(d->reporter, "%s is withheld: cannot %s: %s", work->identifier,
                       failure->step, failure->reason);
        else if (d->failures == MOST_WARNINGS + 1)
            sheaf_warn_with_hint(d->reporter, SHEAF_HINT_LIST_WITHHELD, "more items are withheld");
        return;
    }
}

static sheaf_status store_chunk(sheaf_deriver *d, chunk *c, sheaf_tally *tally, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < c->count && !status; i++) {
        sheaf_outcome outcome = SHEAF_UNCHANGED;
        status = sheaf_work_store(&c->works[i], d->store, &outcome, error);
        int64_t failed = tally->set_aside;
        report_failure(d, &c->works[i], tally);
        tally->of[outcome] += failed == tally->set_aside;
    }
    c->count = 0;
    return status;
}

const char *sheaf_deriver_only_affected_format(const sheaf_deriver *d, int64_t recipe)
{
    const sheaf_recipe *changed = sheaf_recipe_set_find(&d->known, recipe);
    if (!changed || !changed->output ||
        sheaf_among(changed->output, SHEAF_OAI_DC " " SHEAF_OUTPUT_GRAPH) ||
        sheaf_equal(changed->input, changed->output))
        return NULL;
    for (size_t i = 0; i < d->known.recipes.count; i++)
        if (sheaf_same(d->known.recipes.at[i].input, changed->output) ||
            sheaf_same(d->known.recipes.at[i].output, changed->input))
            return NULL;
    return changed->output;
}

sheaf_status sheaf_derive(sheaf_deriver *deriver, sheaf_ids items, int64_t changed,
                          sheaf_tally *tally, sheaf_error *error)
{
    sheaf_deriver_refresh(deriver);
    const char *only = sheaf_deriver_only_affected_format(deriver, changed);
    chunk *busy = &deriver->chunks[0];
    chunk *other = &deriver->chunks[1];
    sheaf_status status = SHEAF_OK;
    other->count = 0;
    for (fill_chunk(deriver, busy, &items, only); !status && (busy->count || other->count);) {
        size_t workers = start_helpers(deriver, busy);
        status = store_chunk(deriver, other, tally, error);
        if (!status)
            fill_chunk(deriver, other, &items, only);
        derive_on_thread(deriver->workers);
        while (--workers)
            pthread_join(deriver->workers[workers].thread, NULL);
        chunk *done = busy;
        busy = other;
        other = done;
    }
    return status;
}

/* Derive the records of the items that a transaction has changed. This is the commit hook. */
static sheaf_status derive_due(void *context, sheaf_numbers *items, sheaf_error *error)
{
    size_t count = sheaf_ids_sort_unique(items->at, items->count);
    return sheaf_derive(context, (sheaf_ids){items->at, count}, 0, &(sheaf_tally){0}, error);
}

static void free_deriver(void *context)
{
    sheaf_deriver *d = context;
    for (size_t i = 0; d->chunks && i < 2 * (size_t)ITEMS_A_CHUNK; i++)
        sheaf_work_free(&d->chunks[i / ITEMS_A_CHUNK].works[i % ITEMS_A_CHUNK]);
    for (size_t i = 0; i < MOST_THREADS; i++)
        sheaf_derive_cache_free(&d->workers[i].cache);
    sheaf_vec_free(&d->known.recipes);
    sheaf_arena_free(&d->arena);
    sheaf_hub_free(&d->hub);
    sheaf_buf_free(&d->scratch);
    free(d->chunks);
    free(d);
}

sheaf_deriver *sheaf_derive_on_commit(sheaf_store *store, const sheaf_reporter *reporter)
{
    sheaf_deriver *d = sheaf_alloc(sizeof *d);
    d->store = store;
    d->reporter = reporter;
    sheaf_store_set_commit_hook(store, (sheaf_commit_hook){derive_due, free_deriver, d});
    return d;
}

void sheaf_derive_use_answers(sheaf_deriver *deriver, sheaf_answer_finder *finder)
{
    deriver->finder = finder;
}
