/* What the operations on lists share. */
#include "ops/lists/lists.h"

static sheaf_status find(sheaf_op *op, sheaf_item_name name, bool to_edit, sheaf_item *list)
{
    if (name.id)
        return sheaf_op_find_item(op, name, list);
    int64_t source;
    sheaf_status status = sheaf_op_find_source(op, name.source, &source);
    if (!status)
        status =
            sheaf_list_find(&op->hub, name.name, source, to_edit, &op->arena, list, &op->error);
    if (!status && list->space != SHEAF_SPACE_OWN && !list->aggregation)
        sheaf_warn_with_hint(
            op->reporter, SHEAF_HINT_HARVEST_MAPS,
            "%s came without a Resource Map, so any members that it has are not known here",
            name.name);
    return status;
}

sheaf_status sheaf_op_find_list(sheaf_op *op, sheaf_item_name name, sheaf_item *list)
{
    return find(op, name, false, list);
}

sheaf_status sheaf_op_begin_list_edit(sheaf_op *op, sheaf_item_name name, sheaf_item *list)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    status = find(op, name, true, list);
    return status ? sheaf_op_end(op, status) : SHEAF_OK;
}

/* An item is found under any name that a list may have for it. */
sheaf_status sheaf_op_find_holdings(sheaf_op *op, const char *member, int64_t list,
                                    sheaf_holdings *holdings)
{
    sheaf_member named;
    sheaf_item item = {0};
    sheaf_status status =
        sheaf_list_member_named(&op->hub, sheaf_str_of(member), &op->arena, &named, &op->error);
    if (status)
        return status;
    bool is_item = named.link ? sheaf_store_item(op->store, named.link, &op->arena, &item)
                              : sheaf_hub_item_known_as(&op->hub, named.iri, 0, &op->arena, &item);
    if (is_item)
        sheaf_store_holdings_of_item(op->store, list, &item, holdings);
    /* A list that came from elsewhere may have the very name, as text. */
    const char *typed = sheaf_arena_copy(&op->arena, sheaf_str_trim(sheaf_str_of(member)));
    if (!is_item || named.link ||
        !(sheaf_same(typed, item.aggregation) || sheaf_equal(typed, item.key)))
        sheaf_store_holdings(op->store, list, &(sheaf_member){.iri = typed}, holdings);
    return SHEAF_OK;
}

void sheaf_result_of_list(sheaf_result *result, const sheaf_item *list, int64_t members)
{
    sheaf_result_set_json(result, json_pack("{so sI}", "name", sheaf_json_text(list->key), "count",
                                            (json_int_t)members));
}
