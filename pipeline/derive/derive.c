/* Many items, in lots: helpers work on one lot while this thread stores the last and gathers the
 * next. */
#include "oai/protocol.h"
#include "pipeline/derive/job.h"
#include "rdf/vocab.h"
#include "xml/blocks.h"
#include "xml/parser.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    JOBS_A_LOT = 64,
    BYTES_A_LOT = 8 << 20,
    JOBS_A_HELPER = 8,
    MOST_THREADS = 8,
    MOST_WARNINGS = 20
};

typedef struct {
    derive_job jobs[JOBS_A_LOT];
    size_t count;
    atomic_size_t taken;
} lot;

typedef struct {
    derive_kit kit;
    lot *lot;
    pthread_t thread;
} worker;

struct sheaf_deriver {
    sheaf_store *store;
    const sheaf_reporter *reporter;
    sheaf_hub hub;
    int64_t version; /* of the recipes */
    sheaf_arena arena;
    sheaf_recipes recipes;
    worker workers[MOST_THREADS]; /* the first is this thread */
    lot *lots;                    /* two, once they are needed */
    int64_t failures;
};

static void refresh(sheaf_deriver *d)
{
    sheaf_hub_load(&d->hub, d->store, NULL);
    int64_t version = sheaf_store_recipes_version(d->store);
    if (!d->lots)
        d->lots = sheaf_alloc(2 * sizeof *d->lots);
    else if (version == d->version)
        return;
    d->version = version;
    for (size_t i = 0; i < MOST_THREADS; i++) {
        kit_free(&d->workers[i].kit);
        d->workers[i].kit.hub = &d->hub;
    }
    sheaf_arena_clear(&d->arena);
    d->recipes.count = 0;
    sheaf_store_recipes(d->store, &d->arena, &d->recipes);
}

static void *work(void *context)
{
    worker *w = context;
    sheaf_xml_blocks_keep();
    for (size_t i; (i = atomic_fetch_add(&w->lot->taken, 1)) < w->lot->count;) {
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
                                      (int64_t)l->count / JOBS_A_HELPER + 1);
    size_t count = 1;
    l->taken = 0;
    for (d->workers[0].lot = l; count < wanted; count++) {
        d->workers[count].lot = l;
        if (pthread_create(&d->workers[count].thread, NULL, work, &d->workers[count]))
            break;
    }
    return count;
}

static void gather(sheaf_deriver *d, lot *l, sheaf_ids *items, const char *only)
{
    size_t bytes = 0;
    for (l->count = 0; items->count && l->count < JOBS_A_LOT && bytes < BYTES_A_LOT;
         items->at++, items->count--) {
        derive_job *job = &l->jobs[l->count];
        job->only = only;
        l->count += job_gather(job, &d->hub, *items->at, &d->recipes);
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
            sheaf_warn(d->reporter, "%s: cannot %s: %s", job->identifier, flaw->step, flaw->reason);
        else if (d->failures == MOST_WARNINGS + 1)
            sheaf_warn(d->reporter, "more records fail; `sheaf status --failed` lists them all");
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

/* The format that is all that a changed mapping bears on, or NULL. */
static const char *only_effect(const sheaf_deriver *d, const sheaf_recipe *changed)
{
    if (!changed || !changed->output ||
        sheaf_among(changed->output, SHEAF_OAI_DC " " SHEAF_OUTPUT_GRAPH))
        return NULL;
    for (size_t i = 0; i < d->recipes.count; i++)
        if (sheaf_same(d->recipes.at[i].input, changed->output) ||
            sheaf_same(d->recipes.at[i].output, changed->input))
            return NULL;
    return changed->output;
}

sheaf_status sheaf_derive(sheaf_deriver *deriver, sheaf_ids items, const sheaf_recipe *changed,
                          sheaf_tally *tally, sheaf_error *error)
{
    refresh(deriver);
    const char *only = only_effect(deriver, changed);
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
    return sheaf_derive(context, (sheaf_ids){items->at, count}, NULL, &(sheaf_tally){0}, error);
}

static void release(void *context)
{
    sheaf_deriver *d = context;
    for (size_t i = 0; d->lots && i < 2 * (size_t)JOBS_A_LOT; i++)
        job_free(&d->lots[i / JOBS_A_LOT].jobs[i % JOBS_A_LOT]);
    for (size_t i = 0; i < MOST_THREADS; i++)
        kit_free(&d->workers[i].kit);
    sheaf_vec_free(&d->recipes);
    sheaf_arena_free(&d->arena);
    sheaf_hub_free(&d->hub);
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

/* NULL if the item is not live. */
static derive_job *begin_trial(sheaf_deriver *d, int64_t item, const sheaf_recipe *trial)
{
    refresh(d);
    derive_job *job = d->lots->jobs;
    sheaf_recipes all = {0};
    if (trial)
        sheaf_vec_push(&all, *trial);
    for (size_t i = 0; i < d->recipes.count; i++)
        sheaf_vec_push(&all, d->recipes.at[i]);
    job->only = NULL;
    bool is_live = job_gather(job, &d->hub, item, &all);
    for (size_t i = 0; i < job->recipes.count; i++) {
        size_t index = (size_t)(job->recipes.at[i] - all.at);
        job->recipes.at[i] = trial && !index ? trial : &d->recipes.at[index - (trial != NULL)];
    }
    sheaf_vec_free(&all);
    return is_live ? job : NULL;
}

sheaf_status sheaf_derive_preview(sheaf_deriver *deriver, int64_t item, const sheaf_recipe *trial,
                                  sheaf_buf *out, sheaf_error *error)
{
    derive_job *job = begin_trial(deriver, item, trial);
    if (!job)
        return SHEAF_STOP;
    job_map(job, &deriver->workers->kit);
    if (trial && !trial->output)
        job_enrich(job, &deriver->workers->kit);
    if (job->flaws.count &&
        (!trial || !sheaf_equal(job->flaws.at[job->flaws.count - 1].step, SHEAF_STEP_CROSSWALK)))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: cannot %s: %s", job->identifier,
                          job->flaws.at[job->flaws.count - 1].step,
                          job->flaws.at[job->flaws.count - 1].reason);
    const job_record *made =
        job_record_in(job, trial && trial->output && !sheaf_equal(trial->output, SHEAF_OUTPUT_GRAPH)
                               ? trial->output
                               : SHEAF_OAI_DC);
    if (!made || !made->derivation ||
        (trial &&
         (trial->input ? !job_record_in(job, trial->input) : made->stage != SHEAF_STAGE_ENRICHED)))
        return SHEAF_STOP;
    sheaf_buf_format(out, "# %s\n", job->identifier);
    sheaf_buf_add(out, made->has_statements ? sheaf_buf_str(&made->statements) : made->body);
    sheaf_buf_char(out, '\n');
    return SHEAF_OK;
}

static sheaf_status guess_output(sheaf_deriver *d, const derive_job *job, const job_record *input,
                                 sheaf_recipe *recipe, sheaf_arena *arena, sheaf_error *error)
{
    derive_kit *kit = &d->workers->kit;
    const char *ns = "";
    const char *name = "";
    if (job_transform(job, kit, recipe, input, error))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: %s; to go on past failures, give --to",
                          job->identifier, error->message);
    sheaf_xml_root(&(sheaf_input){.name = "", .bytes = sheaf_buf_str(&kit->text)}, arena, &ns,
                   &name);
    recipe->output = sheaf_equal(ns, RDF)
                         ? SHEAF_OUTPUT_GRAPH
                         : sheaf_arena_text(arena, sheaf_store_prefix_for(d->store, ns));
    return recipe->output
               ? SHEAF_OK
               : sheaf_fail(
                     error, SHEAF_USAGE,
                     "the stylesheet gives <%s> of the namespace \"%s\"; name its format with --to",
                     name, ns);
}

sheaf_status sheaf_derive_guess_formats(sheaf_deriver *deriver, sheaf_recipe *recipe,
                                        sheaf_ids items, sheaf_arena *arena, sheaf_error *error)
{
    for (size_t i = 0; i < items.count && !(recipe->input && recipe->output); i++) {
        derive_job *job = begin_trial(deriver, items.at[i], NULL);
        if (!job || !job->records.count)
            continue;
        if (!recipe->input && job->records.count > 1)
            return sheaf_fail(
                error, SHEAF_USAGE, "%s has originals in %s and %s; pick one with --format",
                job->identifier, job->records.at[0].prefix, job->records.at[1].prefix);
        if (!recipe->input)
            recipe->input = sheaf_arena_text(arena, job->records.at[0].prefix);
        job_map(job, &deriver->workers->kit);
        const job_record *input = job_record_in(job, recipe->input);
        if (input && !recipe->output)
            return guess_output(deriver, job, input, recipe, arena, error);
    }
    return recipe->input && recipe->output
               ? SHEAF_OK
               : sheaf_fail(
                     error, SHEAF_USAGE,
                     "no item of the batch has a record to try the stylesheet on; give --format and --to");
}
