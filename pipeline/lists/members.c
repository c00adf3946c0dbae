/* Changing a list's members. */
#include "base/iri.h"
#include "base/utf8.h"
#include "pipeline/gate.h"
#include "pipeline/lists/lists.h"
#include "store/items/put.h"

static sheaf_status splice(const sheaf_hub *hub, const sheaf_item *list, const sheaf_splice *edit,
                           sheaf_error *error)
{
    return sheaf_gate_put(hub->store,
                          &(sheaf_update){.key = list->key, .source = list->source, .splice = edit},
                          NULL, NULL, error);
}

static sheaf_status check_position(const sheaf_item *list, int64_t position, int64_t last,
                                   sheaf_error *error)
{
    if (position >= 1 && position <= last)
        return SHEAF_OK;
    if (!last)
        return sheaf_fail(error, SHEAF_NOT_FOUND, "%s has no position %lld: it is empty", list->key,
                          (long long)position);
    return sheaf_fail(error, SHEAF_NOT_FOUND,
                      "%s has no position %lld: it has %lld member%s, so give one from 1 to %lld",
                      list->key, (long long)position, (long long)list->members,
                      sheaf_plural(list->members), (long long)last);
}

/* Search upwards from the list. Its ancestors are few, however many members it has. */
sheaf_status sheaf_list_check_cycle(const sheaf_hub *hub, const sheaf_item *list,
                                    sheaf_error *error)
{
    sheaf_table above = {0};
    sheaf_arena arena = {0};
    int64_t culprit = 0;
    sheaf_table_add(&above, SHEAF_KEY(list->id), NULL);
    for (uint32_t next = 1; next <= sheaf_table_count(&above) && !culprit; next++) {
        sheaf_arena_clear(&arena);
        sheaf_ids holders = sheaf_store_holders(hub->store, sheaf_table_id(&above, next), &arena);
        for (size_t i = 0; i < holders.count; i++)
            sheaf_table_add(&above, SHEAF_KEY(holders.at[i]), NULL);
        if (sheaf_ids_have(holders, list->id))
            culprit = sheaf_table_id(&above, next);
    }
    sheaf_item item;
    sheaf_status status = SHEAF_OK;
    if (culprit == list->id)
        status = sheaf_fail(error, SHEAF_CLASH, "%s would contain itself", list->key);
    else if (culprit && sheaf_store_item(hub->store, culprit, &arena, &item))
        status = sheaf_fail(error, SHEAF_CLASH, "%s would contain itself, by way of %s", list->key,
                            item.key);
    sheaf_table_free(&above);
    sheaf_arena_free(&arena);
    return status;
}

/*
 * Tell whether a name could be that of an item here. This saves looking up each of millions of
 * foreign IRIs, which would take most of the time.
 */
static bool may_name_item(const sheaf_hub *hub, const char *name)
{
    return !sheaf_iri_has_scheme(name) || sheaf_after(name, "oai:") ||
           sheaf_after(name, hub->base_url);
}

sheaf_status sheaf_list_member_named(const sheaf_hub *hub, sheaf_str name, sheaf_arena *arena,
                                     sheaf_member *member, sheaf_error *error)
{
    const char *text = sheaf_arena_copy(arena, sheaf_str_trim(name));
    if (memchr(name.at, '\0', name.size))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "this holds a NUL byte; if the text is UTF-16, save it as UTF-8");
    sheaf_item item;
    sheaf_status status = may_name_item(hub, text)
                              ? sheaf_hub_find(hub, text, 0, arena, &item, error)
                              : SHEAF_NOT_FOUND;
    if (!status)
        *member = item.aggregation ? (sheaf_member){.iri = item.aggregation}
                                   : (sheaf_member){.link = item.id};
    if (status != SHEAF_NOT_FOUND)
        return status;
    *member = (sheaf_member){.iri = text};
    if (!sheaf_iri_has_scheme(text))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "\"%s\" is neither an absolute IRI nor an item in the store", text);
    if (!sheaf_utf8_is_valid(name))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "\"%s\" is not UTF-8; save it as that", text);
    if (!sheaf_iri_is_clean(sheaf_str_of(text)))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "\"%s\" holds what no IRI can; if it is one, write it as %s", text,
                          sheaf_iri_clean(arena, sheaf_str_of(text)));
    return SHEAF_OK;
}

typedef struct {
    const sheaf_hub *hub;
    sheaf_list_addition *addition;
    sheaf_arena arena;
    sheaf_status status;
    sheaf_error error;
    bool has_links;
} addition_feed;

/*
 * Tell whether an IRI has the form of an item's name on this hub. Such an IRI must not be stored as
 * text, since it would never become a link to the item, and would keep the present base-url.
 */
static bool is_of_this_hub(const sheaf_hub *hub, const char *iri)
{
    const char *path = sheaf_after(iri, hub->base_url);
    const char *domain = sheaf_after(iri, "oai:");
    const char *local = domain ? sheaf_after(domain, sheaf_store_repository_id(hub->store)) : NULL;
    return (path && sheaf_after(path, "/items/") && !strchr(path + strlen("/items/"), '/')) ||
           (local && *local == ':');
}

static sheaf_status check_addable(addition_feed *a, sheaf_str name, const sheaf_member *member)
{
    sheaf_item item;
    const char *iri = member->iri;
    if (!iri)
        return sheaf_store_item(a->hub->store, member->link, &a->arena, &item) &&
                       !sheaf_item_is_public(&item)
                   ? sheaf_fail(&a->error, SHEAF_BAD_INPUT, "%.*s %s", SHEAF_STR_ARGS(name),
                                item.deleted ? "has been deleted" : "is not public")
                   : SHEAF_OK;
    if (is_of_this_hub(a->hub, iri) && !sheaf_hub_item_known_as(a->hub, iri, 0, &a->arena, &item))
        return sheaf_fail(&a->error, SHEAF_BAD_INPUT,
                          "%s would be an item of this hub, but there is none", iri);
    if (sheaf_one_of(iri[strlen(iri) - 1], ":/") && sheaf_made_of(strchr(iri, ':'), ":/"))
        return sheaf_fail(&a->error, SHEAF_BAD_INPUT, "\"%s\" is only the start of an IRI", iri);
    return SHEAF_OK;
}

static sheaf_status take_next(addition_feed *a, sheaf_member *member)
{
    sheaf_str name;
    sheaf_arena_clear(&a->arena);
    sheaf_status status = a->addition->next(a->addition->context, &name, &a->error);
    if (!status)
        status = sheaf_list_member_named(a->hub, name, &a->arena, member, &a->error);
    if (!status)
        status = check_addable(a, name, member);
    if (status)
        return status;
    member->contributor = a->addition->contributor;
    a->has_links |= member->link != 0;
    a->addition->added++;
    return SHEAF_OK;
}

static bool next_added(void *context, sheaf_member *member)
{
    addition_feed *a = context;
    a->status = take_next(a, member);
    return !a->status;
}

sheaf_status sheaf_list_add(const sheaf_hub *hub, const sheaf_item *list,
                            sheaf_list_addition *addition, sheaf_error *error)
{
    addition_feed a = {.hub = hub, .addition = addition};
    sheaf_status status = check_position(list, addition->position, list->members + 1, error);
    if (!status)
        status = sheaf_list_check_text("contributor", addition->contributor, error);
    if (!status)
        status = splice(hub, list,
                        &(sheaf_splice){.to = addition->position, .feed = {next_added, &a}}, error);
    if (!status && a.status != SHEAF_END)
        status = sheaf_fail_from(error, a.status, &a.error);
    if (!status && a.has_links)
        status = sheaf_list_check_cycle(hub, list, error);
    sheaf_error_clear(&a.error);
    sheaf_arena_free(&a.arena);
    return status;
}

static bool next_once(void *context, sheaf_member *member)
{
    sheaf_member *only = context;
    *member = *only;
    only->number = 0;
    return member->number != 0;
}

sheaf_status sheaf_list_move(const sheaf_hub *hub, const sheaf_item *list, int64_t from, int64_t to,
                             sheaf_error *error)
{
    sheaf_status status = check_position(list, from, list->members, error);
    if (!status)
        status = check_position(list, to, list->members, error);
    if (status || from == to)
        return status;
    sheaf_member_walk walk = {0};
    sheaf_member member;
    sheaf_store_seek_member(hub->store, &walk, list->id, from);
    if (sheaf_store_next_member(hub->store, &walk, &member))
        status = splice(hub, list, &(sheaf_splice){from, 1, to, {next_once, &member}, true}, error);
    sheaf_member_walk_free(&walk);
    return status;
}

sheaf_status sheaf_list_remove(const sheaf_hub *hub, const sheaf_item *list, int64_t position,
                               sheaf_error *error)
{
    sheaf_status status = check_position(list, position, list->members, error);
    return status ? status
                  : splice(hub, list, &(sheaf_splice){.from = position, .removed = 1}, error);
}

typedef struct {
    sheaf_sorted_view *view;
    int64_t done;
} sorted_feed;

static bool next_sorted(void *context, sheaf_member *member)
{
    sorted_feed *s = context;
    sheaf_member_place row;
    if (!sheaf_sorted_view_row_at(s->view, ++s->done, &row))
        return false;
    *member = (sheaf_member){.number = row.number};
    return true;
}

sheaf_status sheaf_list_sort(const sheaf_hub *hub, const sheaf_item *list, sheaf_order order,
                             bool *has_changed, sheaf_error *error)
{
    sheaf_arena arena = {0};
    sheaf_place place = sheaf_hub_item_place(hub, list, &arena);
    sorted_feed s = {sheaf_sorted_view_open(hub, &place, order, false), 0};
    sheaf_status status = SHEAF_OK;
    *has_changed = !sheaf_sorted_view_is_stored_order(s.view);
    if (*has_changed)
        status =
            splice(hub, list, &(sheaf_splice){1, list->members, 1, {next_sorted, &s}, true}, error);
    status = sheaf_sorted_view_close(s.view, status, error);
    sheaf_arena_free(&arena);
    return status;
}
