#include "pipeline/lists/page.h"

#include "store/members/descriptions.h"

static sheaf_status members_before(sheaf_list_page *p, const char *text, bool looks_back,
                                   int64_t *count, sheaf_error *error)
{
    sheaf_cursor cursor;
    sheaf_status status = sheaf_cursor_read(p->hub, p->list, text, looks_back, &cursor, error);
    if (!status)
        *count = p->view ? sheaf_sorted_view_rows_before(p->view, &cursor) : cursor.gap.before;
    return status;
}

sheaf_status sheaf_list_page_open(sheaf_list_page *page, sheaf_error *error)
{
    int64_t members = page->list->item.members;
    int64_t end = members;
    if (page->number > 1 && page->number - 1 > (members - 1) / page->limit)
        return sheaf_fail(error, SHEAF_NOT_FOUND,
                          "%s has no page %lld: it has %lld member%s, at %lld to a page",
                          page->list->item.key, (long long)page->number, (long long)members,
                          sheaf_plural(members), (long long)page->limit);
    page->skip = page->number ? (page->number - 1) * page->limit : 0;
    if (page->order.field != SHEAF_NO_FIELD)
        page->view = sheaf_sorted_view_open(page->hub, page->list, page->order, true);
    sheaf_status status =
        page->after ? members_before(page, page->after, false, &page->skip, error) : SHEAF_OK;
    if (page->before) {
        status = members_before(page, page->before, true, &end, error);
        page->skip = sheaf_max(end - page->limit, 0);
    }
    page->count = sheaf_min(page->limit, end - page->skip);
    return status;
}

/* Read the member at `rank`, counting from 1, in the order that the page shows. */
static bool read_member(sheaf_list_page *p, int64_t rank, sheaf_hub_member *member)
{
    if (!p->view) {
        if (!p->walk.hub || p->walk.position != rank - 1)
            sheaf_hub_walk_all_positions(&p->walk, p->hub, p->list, rank - 1);
        return sheaf_hub_walk_next(&p->walk, member);
    }
    sheaf_member_place place;
    if (!sheaf_sorted_view_row_at(p->view, rank, &place))
        return false;
    sheaf_hub_member_at(p->hub, p->list, place, &p->arena, member);
    return true;
}

bool sheaf_list_page_next(sheaf_list_page *page, sheaf_hub_member *member)
{
    sheaf_arena_clear(&page->arena);
    return page->given < page->count && read_member(page, page->skip + ++page->given, member);
}

sheaf_status sheaf_list_page_close(sheaf_list_page *page, sheaf_status status, sheaf_error *error)
{
    sheaf_hub_walk_free(&page->walk);
    sheaf_arena_free(&page->arena);
    sheaf_fields_free(&page->fields);
    return page->view ? sheaf_sorted_view_close(page->view, status, error) : status;
}

static json_t *first_of(const sheaf_fields *fields, sheaf_field field)
{
    return sheaf_json_text(sheaf_fields_first(fields, field));
}

static json_t *all_of(const sheaf_fields *fields, sheaf_field field)
{
    json_t *all = json_array();
    for (size_t i = 0; i < fields->values.count; i++)
        if (fields->values.at[i].field == field)
            json_array_append_new(all, sheaf_json_text(fields->values.at[i].value));
    return all;
}

void sheaf_fields_to_json(json_t *row, const sheaf_fields *fields)
{
    json_object_set_new(row, "title", first_of(fields, SHEAF_FIELD_TITLE));
    json_object_set_new(row, "creators", all_of(fields, SHEAF_FIELD_CREATOR));
    json_object_set_new(row, "subjects", all_of(fields, SHEAF_FIELD_SUBJECT));
    json_object_set_new(row, "publisher", first_of(fields, SHEAF_FIELD_PUBLISHER));
    json_object_set_new(row, "year", first_of(fields, SHEAF_FIELD_YEAR));
    json_object_set_new(row, "call_number", first_of(fields, SHEAF_FIELD_CALL_NUMBER));
}

json_t *sheaf_list_to_json(const sheaf_hub *hub, const sheaf_place *list, sheaf_arena *arena)
{
    const sheaf_source *source = sheaf_store_source(hub->store, list->item.source);
    sheaf_fields fields = {0};
    sheaf_hub_item_fields(hub, &list->item, &fields);
    json_t *row = json_pack(
        "{so so so sI so so so}", "identifier",
        sheaf_json_text(sheaf_store_identifier(hub->store, &list->item, arena)), "aggregation",
        sheaf_json_text(list->aggregation), "source", sheaf_json_text(source ? source->name : NULL),
        "count", (json_int_t)list->item.members, "title", first_of(&fields, SHEAF_FIELD_TITLE),
        "description", first_of(&fields, SHEAF_FIELD_DESCRIPTION), "owner",
        first_of(&fields, SHEAF_FIELD_OWNER));
    sheaf_fields_free(&fields);
    return row;
}

/*
 * Set `proxy_key` to the proxy of the member at `rank`, or to null for a rank of 0. Unless
 * `cursor_key` is NULL, set it to a cursor for going on from that member, or to null without
 * `has_more`.
 */
static void add_proxy_and_cursor(sheaf_list_page *p, json_t *header, int64_t rank,
                                 const char *proxy_key, const char *cursor_key, bool has_more)
{
    sheaf_hub_member member = {0};
    bool is_there = rank && read_member(p, rank, &member);
    json_object_set_new(header, proxy_key, sheaf_json_text(member.proxy));
    if (cursor_key)
        json_object_set_new(header, cursor_key,
                            sheaf_json_text(is_there && has_more
                                                ? sheaf_cursor_text(&p->list->item, member.number,
                                                                    member.position, &p->arena)
                                                : NULL));
}

json_t *sheaf_list_page_to_json(sheaf_list_page *page)
{
    int64_t members = page->list->item.members;
    int64_t end = page->skip + page->count;
    json_t *header = sheaf_list_to_json(page->hub, page->list, &page->arena);
    add_proxy_and_cursor(page, header, members > 0, "first", NULL, false);
    add_proxy_and_cursor(page, header, members, "last", NULL, false);
    add_proxy_and_cursor(page, header, page->count ? page->skip + 1 : 0, "first_loaded", "prev",
                         page->skip > 0);
    add_proxy_and_cursor(page, header, page->count ? end : 0, "last_loaded", "next", end < members);
    return header;
}

json_t *sheaf_member_to_json(sheaf_list_page *page, const sheaf_hub_member *member)
{
    sheaf_hub_member_fields(page->hub, page->list, member, &page->fields);
    json_t *row =
        json_pack("{sI so so so so so}", "position", (json_int_t)member->position, "proxyFor",
                  sheaf_json_text(member->iri), "proxy", sheaf_json_text(member->proxy), "proxyIn",
                  sheaf_json_text(page->list->aggregation), "prev", sheaf_json_text(member->prev),
                  "next", sheaf_json_text(member->next));
    sheaf_fields_to_json(row, &page->fields);
    json_object_set_new(row, "contributor", sheaf_json_text(member->contributor));
    json_object_set_new(row, "deleted", json_boolean(member->is_gone));
    sheaf_description fetched = {0};
    sheaf_store_description(page->hub->store, member->iri, &page->arena, &fetched);
    json_object_set_new(row, "problem", sheaf_json_text(fetched.problem));
    return row;
}
