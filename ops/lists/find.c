/* Finding a member's positions in a list. */
#include "ops/lists/lists.h"

static sheaf_status find(sheaf_op *op, const sheaf_find_member_request *request,
                         sheaf_result *result)
{
    sheaf_item list;
    sheaf_status status = sheaf_op_find_list(op, request->list, &list);
    if (status)
        return status;
    sheaf_holdings holdings = {0};
    sheaf_numbers numbers = {0};
    status = sheaf_op_find_holdings(op, request->member, list.id, &holdings);
    for (size_t i = 0; i < holdings.found.count; i++)
        sheaf_vec_push(&numbers, holdings.found.at[i].number);
    sheaf_store_member_positions(op->store, list.id, &numbers);
    json_t *positions = json_array();
    for (size_t i = 0; i < numbers.count; i++)
        json_array_append_new(positions, json_integer(numbers.at[i]));
    sheaf_result_set_json(result, json_pack("{so}", "positions", positions));
    sheaf_vec_free(&numbers);
    sheaf_holdings_free(&holdings);
    return status;
}

sheaf_status sheaf_op_find_member(sheaf_op *op, const sheaf_find_member_request *request,
                                  sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    return status ? status : sheaf_op_end(op, find(op, request, result));
}
