/* Showing a page of a list's members. */
#include "ops/lists/lists.h"

static json_t *brief_row(sheaf_list_page *page, const sheaf_hub_member *member)
{
    sheaf_hub_member_fields(page->hub, page->list, member, &page->fields);
    const char *title = !member->is_gone ? sheaf_fields_first(&page->fields, SHEAF_FIELD_TITLE)
                        : member->place.item.deleted ? "(deleted)"
                                                     : "(withheld)";
    return json_pack("{sI so so so}", "position", (json_int_t)member->position, "member",
                     sheaf_json_text(member->iri), "proxy", sheaf_json_text(member->proxy), "title",
                     sheaf_json_text(title));
}

static sheaf_status show(sheaf_op *op, const sheaf_show_list_request *request, sheaf_result *result)
{
    sheaf_item item;
    sheaf_status status = sheaf_op_find_list(op, request->list, &item);
    if (status)
        return status;
    sheaf_place list = sheaf_hub_item_place(&op->hub, &item, &op->arena);
    int64_t usual_limit = request->shows_all ? item.members : op->hub.page_size;
    sheaf_list_page page = {.hub = &op->hub,
                            .list = &list,
                            .order = request->order,
                            .limit = request->limit ? request->limit : usual_limit,
                            .number = request->page,
                            .after = request->after,
                            .before = request->before};
    status = sheaf_list_page_open(&page, &op->error);
    if (!status)
        sheaf_result_set_json(result, sheaf_list_page_to_json(&page));
    for (sheaf_hub_member member; !status && sheaf_list_page_next(&page, &member);)
        status = sheaf_op_add_row(op, request->is_brief ? brief_row(&page, &member)
                                                        : sheaf_member_to_json(&page, &member));
    return sheaf_list_page_close(&page, status, &op->error);
}

sheaf_status sheaf_op_show_list(sheaf_op *op, const sheaf_show_list_request *request,
                                sheaf_result *result)
{
    sheaf_status status = sheaf_op_begin(op, SHEAF_STORE_READ);
    return status ? status : sheaf_op_end(op, show(op, request, result));
}
