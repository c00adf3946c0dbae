/* Searching items, lists and fetched members. */
#include "base/utf8.h"
#include "ops/admin/admin.h"
#include "ops/lists/lists.h"
#include "ops/read/read.h"

void sheaf_put_snippet(sheaf_buf *out, const char *snippet, const char *start, const char *end)
{
    while (*snippet) {
        size_t size = strcspn(snippet, SHEAF_MATCH_START SHEAF_MATCH_END);
        sheaf_utf8_printable(out, (sheaf_str){snippet, size});
        snippet += size;
        if (*snippet)
            sheaf_buf_put(out, *snippet++ == *SHEAF_MATCH_START ? start : end);
    }
}

static json_t *describe_results(unsigned wanted_facets, const sheaf_search_results *results)
{
    json_t *facets = json_object();
    for (sheaf_field field = 0; field < SHEAF_NO_FIELD; field++)
        if (wanted_facets >> field & 1)
            json_object_set_new(facets, sheaf_field_name(field), json_array());
    for (size_t i = 0; i < results->facets.count; i++) {
        const sheaf_facet *facet = &results->facets.at[i];
        json_array_append_new(json_object_get(facets, sheaf_field_name(facet->field)),
                              json_pack("{so sI}", "value", sheaf_json_text(facet->value), "count",
                                        (json_int_t)facet->count));
    }
    return json_pack("{sI so}", "total", (json_int_t)results->total, "facets", facets);
}

static sheaf_status add_hits(sheaf_op *op, const sheaf_search_request *request,
                             const sheaf_search_results *results)
{
    sheaf_arena arena = {0};
    sheaf_fields fields = {0};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; !status && i < results->hits.count; i++, sheaf_arena_clear(&arena)) {
        const sheaf_hit *hit = &results->hits.at[i];
        sheaf_place place;
        if (!sheaf_hit_read(&op->hub, hit, &arena, &place, &fields))
            continue;
        const char *identifier = place.item.id
                                     ? sheaf_store_identifier(op->store, &place.item, &arena)
                                     : place.aggregation;
        json_t *row = json_pack("{so so}", "identifier", sheaf_json_text(identifier), "iri",
                                sheaf_json_text(place.aggregation));
        sheaf_fields_to_json(row, &fields);
        sheaf_buf snippet = {0};
        sheaf_put_snippet(&snippet, hit->snippet ? hit->snippet : "", request->match_start,
                          request->match_end);
        json_object_set_new(row, "score", json_real(hit->score));
        json_object_set_new(row, "snippet", sheaf_json_text(snippet.at));
        sheaf_buf_free(&snippet);
        status = sheaf_op_add_row(op, row);
    }
    sheaf_fields_free(&fields);
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status search(sheaf_op *op, const sheaf_search_request *request, sheaf_index *index,
                           sheaf_result *result)
{
    sheaf_item list;
    sheaf_search_query query = request->query;
    query.in = sheaf_names_an_item(request->list) ? &list : NULL;
    sheaf_status status = query.in ? sheaf_op_find_list(op, request->list, &list) : SHEAF_OK;
    sheaf_search_results results = {0};
    if (!status)
        status = sheaf_index_search(index, &query, &results, &op->error);
    if (!status) {
        sheaf_result_set_json(result, describe_results(query.facets, &results));
        status = add_hits(op, request, &results);
    }
    sheaf_search_results_free(&results);
    return status;
}

sheaf_status sheaf_op_search(sheaf_op *op, const sheaf_search_request *request,
                             sheaf_result *result)
{
    sheaf_index *index;
    sheaf_status status =
        sheaf_op_open_index(op, &(sheaf_index_request){.parts = SHEAF_INDEX_SEARCH}, &index);
    if (!status && !(status = sheaf_op_begin(op, SHEAF_STORE_READ)))
        status = sheaf_op_end(op, search(op, request, index, result));
    sheaf_index_close(index);
    return status;
}
