/*
 * Many items, in lots: helpers work on one lot while this thread stores the last and gathers the
 * next.
 */
#include "oai/protocol.h"
#include "pipeline/derive/deriver.h"
#include "xml/blocks.h"
#include "xml/parser.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    BYTES_A_LOT = 8 << 20,
    JOBS_A_HELPER = 8,
    MOST_WARNINGS = 20
};

void deriver_refresh(sheaf_deriver *d)
{
    sheaf_hub_load(&d->hub, d->store, NULL);
    d->book.base_url = d->hub.base_url;
    int64_t version = sheaf_store_recipes_version(d->store);
    if (!d->lots)
        d->lots = sheaf_alloc(2 * sizeof *d->lots);
    else if (version == d->book.version)
        return;
    d->book.version = version;
    for (size_t i = 0; i < MOST_THREADS; i++) {
        kit_free(&d->workers[i].kit);
        d->workers[i].kit.hub = &d->hub;
    }
    sheaf_arena_clear(&d->arena);
    d->book.recipes.count = 0;
    sheaf_store_recipes(d->store, &d->arena, &d->book.recipes);
}

static void *work(void *context)
{
    worker *w = context;
    sheaf_xml_blocks_keep();
    for (size_t i; (i = atomic_fetch_add(&w->lot->taken, 1)) < w->lot->count;) {
        if (w->lot->jobs[i].is_answered)
            continue;
        job_map(&w->lot->jobs[i], &w->kit);
        job_enrich(&w->lot->jobs[i], &w->kit);
    }
    sheaf_xml_blocks_release();
    return NULL;
}

/* Returns how many workers there are, with this thread. */
static size_t start_helpers(sheaf_deriver *d, lot *l)
{
    sheaf_xml_init();
    size_t wanted = (size_t)sheaf_min(sheaf_min(sysconf(_SC_NPROCESSORS_ONLN), MOST_THREADS),
                                      (int64_t)l->unanswered / JOBS_A_HELPER + 1);
    size_t count = 1;
    l->taken = 0;
    for (d->workers[0].lot = l; count < wanted; count++) {
        d->workers[count].lot = l;
        if (pthread_create(&d->workers[count].thread, NULL, work, &d->workers[count]))
            break;
    }
    return count;
}

static bool recall(sheaf_deriver *d, derive_job *job)
{
    sheaf_recall *r = d->recall;
    if (!r || job_is_trivial(job))
        return false;
    sheaf_str answer = r->find(r->context, job_digest(job, &d->book, &d->scratch), &job->arena);
    job->is_answered = answer.size && job_take_answer(job, answer);
    r->misses += !job->is_answered;
    return job->is_answered;
}

static void gather(sheaf_deriver *d, lot *l, sheaf_ids *items, const char *only)
{
    size_t bytes = 0;
    for (l->count = l->unanswered = 0; items->count && l->count < JOBS_A_LOT && bytes < BYTES_A_LOT;
         items->at++, items->count--) {
        derive_job *job = &l->jobs[l->count];
        job->only = only;
        if (!job_gather(job, &d->hub, *items->at, &d->book.recipes))
            continue;
        l->count++;
        l->unanswered += !recall(d, job);
        bytes += sheaf_arena_size(&job->arena);
    }
}

static void report(sheaf_deriver *d, const derive_job *job, sheaf_tally *tally)
{
    for (size_t i = 0; i < job->flaws.count; i++) {
        const sheaf_flaw *flaw = &job->flaws.at[i];
        if (sheaf_equal(flaw->step, SHEAF_STEP_CROSSWALK))
            continue;
        tally->set_aside++;
        if (++d->failures <= MOST_WARNINGS)
            sheaf_warn(d->reporter, "%s is withheld: cannot %s: %s", job->identifier, flaw->step,
                       flaw->reason);
        else if (d->failures == MOST_WARNINGS + 1)
            sheaf_warn(d->reporter,
                       "more items are withheld; `sheaf status --withheld` lists them all");
        return;
    }
}

static sheaf_status store_lot(sheaf_deriver *d, lot *l, sheaf_tally *tally, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < l->count && !status; i++) {
        sheaf_outcome outcome = SHEAF_UNCHANGED;
        status = job_store(&l->jobs[i], d->store, &outcome, error);
        int64_t failed = tally->set_aside;
        report(d, &l->jobs[i], tally);
        tally->of[outcome] += failed == tally->set_aside;
    }
    l->count = 0;
    return status;
}

const char *deriver_only_effect(const sheaf_deriver *d, int64_t recipe)
{
    const sheaf_recipe *changed = book_find(&d->book, recipe);
    if (!changed || !changed->output ||
        sheaf_among(changed->output, SHEAF_OAI_DC " " SHEAF_OUTPUT_GRAPH) ||
        sheaf_equal(changed->input, changed->output))
        return NULL;
    for (size_t i = 0; i < d->book.recipes.count; i++)
        if (sheaf_same(d->book.recipes.at[i].input, changed->output) ||
            sheaf_same(d->book.recipes.at[i].output, changed->input))
            return NULL;
    return changed->output;
}

sheaf_status sheaf_derive(sheaf_deriver *deriver, sheaf_ids items, int64_t changed,
                          sheaf_tally *tally, sheaf_error *error)
{
    deriver_refresh(deriver);
    const char *only = deriver_only_effect(deriver, changed);
    lot *busy = &deriver->lots[0];
    lot *other = &deriver->lots[1];
    sheaf_status status = SHEAF_OK;
    other->count = 0;
    for (gather(deriver, busy, &items, only); !status && (busy->count || other->count);) {
        size_t workers = start_helpers(deriver, busy);
        status = store_lot(deriver, other, tally, error);
        if (!status)
            gather(deriver, other, &items, only);
        work(deriver->workers);
        while (--workers)
            pthread_join(deriver->workers[workers].thread, NULL);
        lot *done = busy;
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
    for (size_t i = 0; d->lots && i < 2 * (size_t)JOBS_A_LOT; i++)
        job_free(&d->lots[i / JOBS_A_LOT].jobs[i % JOBS_A_LOT]);
    for (size_t i = 0; i < MOST_THREADS; i++)
        kit_free(&d->workers[i].kit);
    sheaf_vec_free(&d->book.recipes);
    sheaf_arena_free(&d->arena);
    sheaf_hub_free(&d->hub);
    sheaf_buf_free(&d->scratch);
    free(d->lots);
    free(d);
}

sheaf_deriver *sheaf_derive_on_commit(sheaf_store *store, const sheaf_reporter *reporter)
{
    sheaf_deriver *d = sheaf_alloc(sizeof *d);
    d->store = store;
    d->reporter = reporter;
    sheaf_store_set_finisher(store, (sheaf_finisher){derive_due, release, d});
    return d;
}

void sheaf_derive_recall_from(sheaf_deriver *deriver, sheaf_recall *recall)
{
    deriver->recall = recall;
}
