/*
 * Many items, in chunks: helpers work on one chunk while this thread stores the last and gathers
 * the next.
 */
#include "oai/protocol.h"
#include "pipeline/derive/deriver.h"
#include "xml/blocks.h"
#include "xml/parser.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    BYTES_A_CHUNK = 8 << 20,
    JOBS_A_HELPER = 8,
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

/* Returns how many workers there are, with this thread. */
static size_t start_helpers(sheaf_deriver *d, chunk *l)
{
    sheaf_xml_init();
    size_t wanted = (size_t)sheaf_min(sheaf_min(sysconf(_SC_NPROCESSORS_ONLN), MOST_THREADS),
                                      (int64_t)l->unanswered / JOBS_A_HELPER + 1);
    size_t count = 1;
    l->taken = 0;
    for (d->workers[0].chunk = l; count < wanted; count++) {
        d->workers[count].chunk = l;
        if (pthread_create(&d->workers[count].thread, NULL, derive_on_thread, &d->workers[count]))
            break;
    }
    return count;
}

static bool finder(sheaf_deriver *d, derive_work *work)
{
    sheaf_answer_finder *r = d->finder;
    if (!r || sheaf_work_is_trivial(work))
        return false;
    sheaf_str answer =
        r->find(r->context, sheaf_work_digest(work, &d->known, &d->scratch), &work->arena);
    work->is_answered = answer.size && sheaf_work_take_answer(work, answer);
    r->misses += !work->is_answered;
    return work->is_answered;
}

static void gather(sheaf_deriver *d, chunk *l, sheaf_ids *items, const char *only)
{
    size_t bytes = 0;
    for (l->count = l->unanswered = 0;
         items->count && l->count < ITEMS_A_CHUNK && bytes < BYTES_A_CHUNK;
         items->at++, items->count--) {
        derive_work *work = &l->works[l->count];
        work->only = only;
        if (!sheaf_work_gather(work, &d->hub, *items->at, &d->known.recipes))
            continue;
        l->count++;
        l->unanswered += !finder(d, work);
        bytes += sheaf_arena_size(&work->arena);
    }
}

static void report(sheaf_deriver *d, const derive_work *work, sheaf_tally *tally)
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

static sheaf_status store_chunk(sheaf_deriver *d, chunk *l, sheaf_tally *tally, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < l->count && !status; i++) {
        sheaf_outcome outcome = SHEAF_UNCHANGED;
        status = sheaf_work_store(&l->works[i], d->store, &outcome, error);
        int64_t failed = tally->set_aside;
        report(d, &l->works[i], tally);
        tally->of[outcome] += failed == tally->set_aside;
    }
    l->count = 0;
    return status;
}

const char *sheaf_deriver_only_effect(const sheaf_deriver *d, int64_t recipe)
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
    const char *only = sheaf_deriver_only_effect(deriver, changed);
    chunk *busy = &deriver->chunks[0];
    chunk *other = &deriver->chunks[1];
    sheaf_status status = SHEAF_OK;
    other->count = 0;
    for (gather(deriver, busy, &items, only); !status && (busy->count || other->count);) {
        size_t workers = start_helpers(deriver, busy);
        status = store_chunk(deriver, other, tally, error);
        if (!status)
            gather(deriver, other, &items, only);
        derive_on_thread(deriver->workers);
        while (--workers)
            pthread_join(deriver->workers[workers].thread, NULL);
        chunk *done = busy;
        busy = other;
        other = done;
    }
    return status;
}

static sheaf_status derive_due(void *context, sheaf_numbers *items, sheaf_error *error)
{
    size_t count = sheaf_ids_sort_unique(items->at, items->count);
    return sheaf_derive(context, (sheaf_ids){items->at, count}, 0, &(sheaf_tally){0}, error);
}

static void release(void *context)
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
    sheaf_store_set_commit_hook(store, (sheaf_commit_hook){derive_due, release, d});
    return d;
}

void sheaf_derive_use_answers(sheaf_deriver *deriver, sheaf_answer_finder *finder)
{
    deriver->finder = finder;
}
