/* The API's routing, and the handlers that only read. */
#include "provider/api/api.h"

#include "provider/search.h"
#include "store/items/identifiers.h"

#include <zlib.h>

#define MEDIA_JSON "application/json"

enum {
    MOST_MEMBERS = 1000
};

static void write_json(exchange *x, json_t *value)
{
    sheaf_json_write(&x->response.body, value);
    sheaf_buf_char(&x->response.body, '\n');
}

void sheaf_api_answer(exchange *x, int code, json_t *value)
{
    sheaf_exchange_begin(x, code, MEDIA_JSON);
    write_json(x, value);
}

sheaf_status sheaf_api_find_list(exchange *x, const char *slug)
{
    if (!sheaf_exchange_find_item(x, slug, &x->place))
        return sheaf_exchange_refuse(x, 404, "There is no such list.");
    return sheaf_hub_shows(&x->hub, &x->place.item)
               ? SHEAF_OK
               : sheaf_exchange_refuse(x, 410, "This list has been deleted.");
}

json_t *sheaf_api_add_addresses(exchange *x, json_t *list)
{
    json_object_set_new(list, "slug", sheaf_json_text(sheaf_place_slug(&x->place)));
    json_object_set_new(list, "page", sheaf_json_text(x->place.page));
    json_object_set_new(list, "version",
                        sheaf_json_text(sheaf_exchange_version_at(x, x->place.item.seq)));
    return list;
}

static sheaf_status check_arguments(exchange *x, const char *known)
{
    for (size_t i = 0; i < x->form.count; i++)
        if (!sheaf_among(x->form.at[i].key, known))
            return sheaf_exchange_refuse(
                x, 400,
                sheaf_arena_format(&x->arena, "This route takes no argument \"%.100s\".",
                                   x->form.at[i].key));
    return SHEAF_OK;
}

static void show_lists(exchange *x)
{
    const char *owner = sheaf_form_get(&x->form, "owner");
    json_t *lists = json_array();
    sheaf_item item = {.id = sheaf_exchange_number(x, "after", 0)};
    for (int64_t seen = 0; seen < x->hub.page_size &&
                           sheaf_store_next_own_list(x->hub.store, item.id, &x->arena, &item);
         seen++) {
        x->place = sheaf_hub_item_place(&x->hub, &item, &x->arena);
        json_t *list =
            sheaf_api_add_addresses(x, sheaf_list_to_json(&x->hub, &x->place, &x->arena));
        if (!owner || sheaf_same(owner, sheaf_json_string(list, "owner")))
            json_array_append(lists, list);
        json_decref(list);
    }
    const char *next = sheaf_arena_format(&x->arena, "%lld", (long long)item.id);
    sheaf_api_answer(x, 200,
                     json_pack("{so ss?}", "lists", lists, "next",
                               sheaf_store_next_own_list(x->hub.store, item.id, &x->arena, &item)
                                   ? next
                                   : NULL));
}

static json_t *members_of(exchange *x, sheaf_list_page *page)
{
    json_t *members = json_array();
    for (sheaf_hub_member member; sheaf_list_page_next(page, &member);) {
        json_t *row = sheaf_member_to_json(page, &member);
        sheaf_place place = member.place;
        if (!place.page)
            sheaf_hub_place_named(&x->hub, member.iri, &page->arena, &place);
        json_object_set_new(row, "page", sheaf_json_text(place.page));
        json_array_append_new(members, row);
    }
    return members;
}

static sheaf_status show_list(exchange *x, sheaf_error *error)
{
    sheaf_list_page page = {
        &x->hub,
        &x->place,
        {.field = SHEAF_NO_FIELD},
        sheaf_min(sheaf_exchange_number(x, "limit", x->hub.page_size), MOST_MEMBERS),
        sheaf_exchange_number(x, "page", 0),
        sheaf_form_get(&x->form, "after"),
        .before = sheaf_form_get(&x->form, "before")};
    if ((page.number > 0) + (page.after != NULL) + (page.before != NULL) > 1)
        return sheaf_exchange_refuse(x, 400, "Give only one of page, after and before.");
    sheaf_status status = sheaf_list_page_open(&page, error);
    if (!status) {
        json_t *list = sheaf_api_add_addresses(x, sheaf_list_page_to_json(&page));
        json_object_set_new(list, "members", members_of(x, &page));
        sheaf_api_answer(x, 200, list);
        /* Put a checksum in the ETag, since a member's title may change while the list does not. */
        const sheaf_buf *body = &x->response.body;
        sheaf_exchange_if_same_version(
            x, x->place.item.seq,
            sheaf_arena_format(&x->arena, "%08lx",
                               crc32_z(0, (const Bytef *)body->at, body->size)));
    }
    return sheaf_list_page_close(&page, status, error);
}

static sheaf_status search(exchange *x, sheaf_error *error)
{
    web_search s = {0};
    sheaf_status status = sheaf_web_search_read(&s, x, error);
    if (!status)
        status = sheaf_web_search_run(&s, x, error);
    json_t *hits = json_array();
    sheaf_fields fields = {0};
    sheaf_place place;
    for (size_t i = 0; i < s.results.hits.count; i++) {
        if (!sheaf_hit_read(&x->hub, &s.results.hits.at[i], &x->arena, &place, &fields))
            continue;
        json_t *hit =
            json_pack("{so so so}", "identifier",
                      sheaf_json_text(place.item.id ? sheaf_store_identifier(x->hub.store,
                                                                             &place.item, &x->arena)
                                                    : place.aggregation),
                      "iri", sheaf_json_text(place.aggregation), "page",
                      sheaf_json_text(place.item.id ? place.page : NULL));
        sheaf_fields_to_json(hit, &fields);
        json_array_append_new(hits, hit);
    }
    sheaf_api_answer(x, 200,
                     json_pack("{sI so}", "total", (json_int_t)s.results.total, "hits", hits));
    sheaf_fields_free(&fields);
    sheaf_web_search_free(&s);
    return status;
}

static sheaf_status route_list(exchange *x, const char *path, sheaf_error *error)
{
    const char *slug = sheaf_arena_copy(&x->arena, (sheaf_str){path, strcspn(path, "/")});
    const char *action = path + strlen(slug) + (path[strlen(slug)] != '\0');
    const char *methods = !*action                                   ? "GET, HEAD, PATCH, DELETE"
                          : sheaf_among(action, "members move sort") ? "POST"
                          : sheaf_after(action, "members/")          ? "DELETE"
                                                                     : NULL;
    if (!methods)
        return sheaf_exchange_refuse(x, 404, "The API has no such route.");
    if (!sheaf_exchange_allows(x, methods) ||
        check_arguments(x,
                        sheaf_exchange_method_is(x, "GET HEAD") ? "limit page after before" : ""))
        return SHEAF_ANSWERED;
    if (sheaf_exchange_method_is(x, "GET HEAD"))
        return sheaf_api_find_list(x, slug) ? SHEAF_ANSWERED : show_list(x, error);
    if (sheaf_exchange_authorise(x, false))
        sheaf_api_edit_list(x, slug, action);
    return SHEAF_OK;
}

static sheaf_status route(exchange *x, const char *path, sheaf_error *error)
{
    if (sheaf_after(path, "lists/"))
        return route_list(x, path + strlen("lists/"), error);
    if (!sheaf_among(path, "lists search token"))
        return sheaf_exchange_refuse(x, 404, "The API has no such route.");
    if (!sheaf_exchange_allows(x, sheaf_equal(path, "lists") ? "GET, HEAD, POST" : "GET, HEAD"))
        return SHEAF_ANSWERED;
    if (sheaf_equal(path, "search"))
        return check_arguments(x, "q filter sort page") ? SHEAF_ANSWERED : search(x, error);
    bool lists = sheaf_equal(path, "lists") && !sheaf_exchange_method_is(x, "POST");
    if (check_arguments(x, lists ? "owner after" : ""))
        return SHEAF_ANSWERED;
    if (lists) {
        show_lists(x);
    } else if (!sheaf_exchange_authorise(x, false)) {
        return SHEAF_ANSWERED;
    } else if (sheaf_equal(path, "token")) {
        sheaf_api_answer(x, 200,
                         json_pack("{so sb}", "owner", sheaf_json_text(x->token.owner), "admin",
                                   x->token.is_admin));
        sheaf_exchange_add_header(x, "Cache-Control", "no-store");
    } else {
        sheaf_api_create_list(x);
    }
    return SHEAF_OK;
}

void sheaf_serve_api(exchange *x, const char *rest)
{
    sheaf_error error = {0};
    sheaf_status status = route(x, rest, &error);
    if (status)
        sheaf_exchange_fail(x, status, &error);
    const char *refusal = sheaf_exchange_take_refusal(x);
    if (refusal) {
        sheaf_exchange_set_header(x, "Content-Type", MEDIA_JSON);
        write_json(x, json_pack("{so}", "error", sheaf_json_text(refusal)));
    }
    sheaf_error_clear(&error);
}
