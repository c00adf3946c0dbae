/* Giving a source a new address. */
#include "base/iri.h"
#include "harvester/request.h"
#include "ops/sources/sources.h"
#include "pipeline/sources/sources.h"

static sheaf_status move_source(sheaf_op *op, const char *name, const char *url,
                                sheaf_result *result)
{
    const sheaf_source *source;
    sheaf_status status = sheaf_source_find(op->store, name, &source, &op->error);
    if (!status)
        status = sheaf_source_check_movable(op->store, source, &op->error);
    if (status)
        return status;
    sheaf_source moved = *source;
    moved.alias = NULL;
    /* A source without an address may be given one only if it holds saved OAI-PMH responses. */
    if (!source->url)
        moved.kind = SHEAF_SOURCE_OAI;
    if (sheaf_equal(moved.kind, SHEAF_SOURCE_OAI))
        url = sheaf_request_base(&op->arena, url);
    moved.url = sheaf_iri_without_credentials(&op->arena, url);
    if (!sheaf_same(moved.url, source->url))
        sheaf_store_save_source(op->store, &moved);
    sheaf_result_set_json(result, json_pack("{so}", "url", sheaf_json_text(moved.url)));
    return SHEAF_OK;
}

sheaf_status sheaf_op_set_source_url(sheaf_op *op, const sheaf_set_url_request *request,
                                     sheaf_result *result)
{
    const char *url = request->url;
    sheaf_status status = sheaf_op_check_url(op, &url);
    if (!status)
        status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    return status ? status : sheaf_op_end(op, move_source(op, request->name, url, result));
}
