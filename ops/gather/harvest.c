/* Harvesting OAI-PMH repositories: several hosts at once, and one selection at a time from each. */
#include "harvester/per_host.h"
#include "oai/protocol.h"
#include "ops/gather/gather.h"

typedef struct all_harvests all_harvests;

typedef struct {
    sheaf_harvest harvest; /* first, so that its progress callback can find the rest */
    all_harvests *all;
    int64_t taken, left; /* as last reported; `left` is negative when unknown */
} one_harvest;

struct all_harvests {
    sheaf_op *op;
    const sheaf_http_options *http;
    sheaf_result *result;
    one_harvest *harvests;
    size_t count;
    pthread_mutex_t lock; /* over `op`, `result`, `status` and the harvests' counts */
    sheaf_status status;
};

static const char *source_of(const sheaf_harvest *harvest)
{
    return harvest->source.size ? harvest->source.at : NULL;
}

static void show_progress(sheaf_harvest *harvest, int64_t received, int64_t announced)
{
    one_harvest *one = (one_harvest *)harvest;
    all_harvests *all = one->all;
    pthread_mutex_lock(&all->lock);
    one->taken = sheaf_tally_total(&harvest->tally);
    one->left = announced - received;
    int64_t taken = 0;
    int64_t left = 0;
    for (size_t i = 0; i < all->count; i++) {
        taken += all->harvests[i].taken;
        left = left < 0 || all->harvests[i].left < 0 ? -1 : left + all->harvests[i].left;
    }
    if (taken)
        sheaf_op_progress(all->op, taken, left);
    sheaf_op_report_counts(all->op, source_of(harvest), &harvest->tally);
    pthread_mutex_unlock(&all->lock);
}

/* Run one harvest, in any thread. Beside others, it needs a connection to the store of its own. */
static void run_one(void *context, size_t index)
{
    all_harvests *all = context;
    one_harvest *one = &all->harvests[index];
    sheaf_harvest *harvest = &one->harvest;
    sheaf_op own = sheaf_op_copy_caller(all->op);
    sheaf_status status =
        all->count > 1 ? sheaf_op_open_without_upgrade(&own, SHEAF_STORE_WRITE) : SHEAF_OK;
    sheaf_http *http = harvest->agent ? NULL : sheaf_http_new(all->http);
    if (!status)
        status =
            sheaf_harvest_run(harvest, own.store ? own.store : all->op->store, http, &own.error);
    sheaf_http_free(http);

    pthread_mutex_lock(&all->lock);
    one->left = 0;
    status =
        sheaf_op_end_target(all->op,
                            (sheaf_target_outcome){harvest->url, source_of(harvest),
                                                   &harvest->tally, status ? &own.error : NULL},
                            all->result);
    all->status = status ? status : all->status;
    pthread_mutex_unlock(&all->lock);
    sheaf_buf_free(&harvest->source);
    sheaf_op_close(&own);
}

sheaf_status sheaf_gather_oai(sheaf_op *op, const sheaf_gather_request *request,
                              const sheaf_http_options *http, sheaf_result *result)
{
    all_harvests all = {.op = op,
                        .http = http,
                        .result = result,
                        .harvests =
                            sheaf_arena_alloc(&op->arena, request->count * sizeof(one_harvest)),
                        .count = request->count,
                        .lock = PTHREAD_MUTEX_INITIALIZER};
    const char **urls = sheaf_arena_alloc(&op->arena, request->count * sizeof *urls);
    for (size_t i = 0; i < request->count; i++) {
        const sheaf_target *target = &request->targets[i];
        urls[i] = target->url;
        sheaf_harvest harvest = {.url = target->url,
                                 .format = target->format ? target->format : SHEAF_OAI_DC,
                                 .set = target->set && *target->set ? target->set : NULL,
                                 .from = target->from,
                                 .until = target->until,
                                 .source_name = target->source,
                                 .mirror = request->mirror,
                                 .full = request->full,
                                 .force = request->force,
                                 .retries = request->network.retries,
                                 .hosts = &request->network.hosts,
                                 .contexts = request->network.contexts,
                                 .reporter = op->reporter,
                                 .is_cancelled = op->is_cancelled,
                                 .agent = request->harvest_agent,
                                 .progress = show_progress};
        all.harvests[i] = (one_harvest){.harvest = harvest, .all = &all};
    }
    sheaf_op_begin_stage(op, "records");
    sheaf_run_per_host(urls, all.count, run_one, &all);
    return all.status;
}
