/* Fetching descriptions of a list's members that live elsewhere. */
#include "crawler/lookup.h"
#include "ops/lists/lists.h"

typedef struct {
    sheaf_lookup lookup; /* first, so that its progress callback can find the rest */
    sheaf_op *op;
} fetching;

static void show_progress(sheaf_lookup *lookup, int64_t done, int64_t left)
{
    sheaf_op_progress(((fetching *)lookup)->op, done, left);
}

static void summarise(sheaf_op *op, const char *name, const sheaf_lookup *lookup,
                      sheaf_result *result)
{
    static const char *const keys[SHEAF_LOOKUP_OUTCOMES] = {"fetched", "cached", "local",
                                                            "skipped", "failed", "undescribed"};
    const int64_t *of = lookup->counts;
    sheaf_result_set_json(result, json_object());
    for (size_t i = 0; i < SHEAF_LOOKUP_OUTCOMES; i++)
        json_object_set_new(result->json, keys[i], json_integer(of[i]));
    result->needs_attention = of[SHEAF_LOOKUP_FAILED] > 0;
    sheaf_result_say(
        result,
        "%s: %lld fetched, %lld cached, %lld in the store, %lld with no web address, %lld failed",
        name, (long long)of[SHEAF_LOOKUP_FETCHED], (long long)of[SHEAF_LOOKUP_CACHED],
        (long long)of[SHEAF_LOOKUP_LOCAL], (long long)of[SHEAF_LOOKUP_SKIPPED],
        (long long)of[SHEAF_LOOKUP_FAILED]);
    if (of[SHEAF_LOOKUP_UNDESCRIBED]) {
        sheaf_result_say(result, "%lld more were gone or undescribed when last asked",
                         (long long)of[SHEAF_LOOKUP_UNDESCRIBED]);
        sheaf_result_hint(result, op->reporter, SHEAF_HINT_SEE_MEMBER_PROBLEMS, NULL);
    }
    if (lookup->is_cut_short) {
        sheaf_result_say(result, "stopped");
        sheaf_result_hint(result, op->reporter, SHEAF_HINT_LIMIT_GOES_ON,
                          sheaf_arena_format(&op->arena, "%lld", (long long)lookup->limit));
    }
}

sheaf_status sheaf_op_fetch_members(sheaf_op *op, const sheaf_fetch_members_request *request,
                                    sheaf_result *result)
{
    const sheaf_network *network = &request->network;
    sheaf_item list;
    sheaf_http_options http;
    sheaf_status status = sheaf_op_open(op, SHEAF_STORE_WRITE);
    if (!status)
        status = sheaf_op_http_options(op, network, &http);
    if (!status && !(status = sheaf_op_begin(op, SHEAF_STORE_READ)))
        status = sheaf_op_end(op, sheaf_op_find_list(op, request->list, &list));
    if (status)
        return status;
    sheaf_xml_init();
    fetching f = {{.list = list.id,
                   .refreshes = request->refreshes,
                   .any_host = request->any_host,
                   .limit = request->limit,
                   .retries = network->retries,
                   .requests_at_once = network->requests_at_once,
                   .http = &http,
                   .hosts = &network->hosts,
                   .politeness = sheaf_politeness_new(network->delay),
                   .contexts = network->contexts,
                   .reporter = op->reporter,
                   .is_cancelled = op->is_cancelled,
                   .progress = op->listener.progress ? show_progress : NULL},
                  op};
    f.lookup.contexts.guesses_schema_org = true;
    sheaf_op_begin_stage(op, "members");
    status = sheaf_lookup_run(&f.lookup, op->store, &op->error);
    sheaf_politeness_free(f.lookup.politeness);
    summarise(op, sheaf_name_as_given(request->list, &list), &f.lookup, result);
    return sheaf_op_outcome(op, status);
}
