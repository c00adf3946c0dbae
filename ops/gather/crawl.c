/* Crawling hubs, one after another. Each may lead to the hosts of the others. */
#include "ops/gather/gather.h"

typedef struct {
    sheaf_crawl crawl; /* first, so that its progress callback can find the rest */
    sheaf_op *op;
} one_crawl;

static const char *source_of(const sheaf_crawl *crawl)
{
    return crawl->source.size ? crawl->source.at : NULL;
}

static void show_progress(sheaf_crawl *crawl, int64_t left)
{
    sheaf_op *op = ((one_crawl *)crawl)->op;
    sheaf_op_progress(op, crawl->pages, left);
    sheaf_op_report_counts(op, source_of(crawl), &crawl->tally);
}

static sheaf_status run_one(sheaf_op *op, const sheaf_crawl *model, const sheaf_target *target,
                            sheaf_result *result)
{
    one_crawl one = {*model, op};
    sheaf_crawl *crawl = &one.crawl;
    crawl->url = target->url;
    crawl->source_name = target->source;
    sheaf_op_begin_stage(op, "pages");
    sheaf_error error = {0};
    sheaf_status status = sheaf_crawl_run(crawl, op->store, &error);
    status = sheaf_op_end_target(
        op,
        (sheaf_target_outcome){crawl->url, source_of(crawl), &crawl->tally, status ? &error : NULL},
        result);
    sheaf_buf_free(&crawl->source);
    sheaf_error_clear(&error);
    return status;
}

sheaf_status sheaf_gather_crawl(sheaf_op *op, const sheaf_gather_request *request,
                                const sheaf_http_options *http, sheaf_result *result)
{
    const sheaf_network *network = &request->network;
    sheaf_hosts hosts = {0};
    sheaf_hosts_allow_all(&hosts, &network->hosts);
    for (size_t i = 0; i < request->count; i++)
        sheaf_hosts_allow_url(&hosts, request->targets[i].url);
    sheaf_crawl model = {
        .max_pages = request->max_pages,
        .retries = network->retries,
        .requests_at_once = network->requests_at_once,
        .force = request->force,
        .http = http,
        .hosts = &hosts,
        .politeness = request->crawl_agent ? NULL : sheaf_politeness_new(network->delay),
        .contexts = network->contexts,
        .reporter = op->reporter,
        .is_cancelled = op->is_cancelled,
        .agent = request->crawl_agent,
        /* Counting the pages that are left takes a query. */
        .progress = op->listener.progress || op->listener.counts ? show_progress : NULL};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < request->count && !status; i++)
        status = run_one(op, &model, &request->targets[i], result);
    sheaf_politeness_free(model.politeness);
    sheaf_hosts_free(&hosts);
    return status;
}
