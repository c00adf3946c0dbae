/* Listing the lists. */
#include "ops/lists/lists.h"

/* Find the lists that the owner and the member leave, in rising order. One may come twice. */
static sheaf_status narrow(sheaf_op *op, const sheaf_list_lists_request *request,
                           sheaf_numbers *lists)
{
    sheaf_numbers owned = {0};
    if (request->owner)
        sheaf_lists_of(&op->hub, request->owner, request->holding ? &owned : lists);
    sheaf_holdings holdings = {0};
    sheaf_status status =
        request->holding ? sheaf_op_find_holdings(op, request->holding, 0, &holdings) : SHEAF_OK;
    for (size_t i = 0; i < holdings.found.count; i++) {
        int64_t list = holdings.found.at[i].list;
        if (!request->owner || sheaf_ids_have((sheaf_ids){owned.at, owned.count}, list))
            sheaf_vec_push(lists, list);
    }
    sheaf_vec_free(&owned);
    sheaf_ids_sort(lists->at, lists->count);
    sheaf_holdings_free(&holdings);
    return status;
}

static sheaf_status add_rows(sheaf_op *op, const sheaf_list_lists_request *request)
{
    int64_t source;
    sheaf_numbers chosen = {0};
    bool is_narrowed = request->owner || request->holding;
    sheaf_status status = sheaf_op_find_source(op, request->source, &source);
    if (!status)
        status = narrow(op, request, &chosen);
    sheaf_arena arena = {0};
    sheaf_item item = {0};
    for (size_t next = 0; !status; sheaf_arena_clear(&arena)) {
        while (next < chosen.count && chosen.at[next] <= item.id)
            next++;
        bool is_found =
            is_narrowed
                ? next < chosen.count && sheaf_store_item(op->store, chosen.at[next], &arena, &item)
                : sheaf_store_next_list(op->store, item.id, &arena, &item);
        if (!is_found)
            break;
        sheaf_place list = sheaf_hub_item_place(&op->hub, &item, &arena);
        if (!source || item.source == source)
            status = sheaf_op_add_row(op, sheaf_list_to_json(&op->hub, &list, &arena));
    }
    sheaf_vec_free(&chosen);
    sheaf_arena_free(&arena);
    return status;
}

sheaf_status sheaf_op_list_lists(sheaf_op *op, const sheaf_list_lists_request *request)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    return status ? status : sheaf_op_end(op, add_rows(op, request));
}
