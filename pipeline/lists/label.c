/* Finding and creating lists, and setting their title, description and owner. */
#include "base/fold.h"
#include "hub/map.h"
#include "pipeline/gate.h"
#include "pipeline/lists/lists.h"
#include "pipeline/sources/sources.h"
#include "store/history/history.h"
#include "xml/writer.h"

sheaf_status sheaf_list_find(const sheaf_hub *hub, const char *name, int64_t source, bool to_edit,
                             sheaf_arena *arena, sheaf_item *list, sheaf_error *error)
{
    sheaf_status status = sheaf_hub_find(hub, name, source, arena, list, error);
    /* A list from another hub may be named by the URL of its page. */
    if (status == SHEAF_NOT_FOUND &&
        sheaf_store_item_describing(hub->store, sheaf_arena_join(arena, name, "#aggregation"),
                                    source, arena, list))
        status = SHEAF_OK;
    if (status == SHEAF_NOT_FOUND)
        return sheaf_fail_with_hint(error, status, SHEAF_HINT_SEE_LISTS,
                                    "there is no item or list %s", name);
    if (!status && list->deleted)
        return sheaf_fail(error, SHEAF_NOT_FOUND, "%s has been deleted", name);
    if (!status && !sheaf_item_is_public(list) && !to_edit)
        return sheaf_fail_with_hint(error, SHEAF_NOT_FOUND, SHEAF_HINT_WHY_WITHHELD,
                                    "%s is withheld", name);
    if (!status && to_edit && list->space != SHEAF_SPACE_OWN)
        return sheaf_fail_with_hint(error, SHEAF_REFUSED, SHEAF_HINT_COPY_LIST,
                                    "%s was gathered from elsewhere, so it cannot be edited", name);
    return status;
}

static void add_owned(const sheaf_hub *hub, int64_t set, sheaf_str folded_owner,
                      sheaf_numbers *lists)
{
    sheaf_item_walk walk = {
        .scopes = {set}, .only_shown = true, .last = INT64_MAX, .with_format = SHEAF_FORMAT_DC};
    sheaf_arena arena = {0};
    sheaf_fields fields = {0};
    sheaf_buf folded = {0};
    for (sheaf_item item; sheaf_store_next_item(hub->store, &walk, &arena, &item);
         sheaf_arena_clear(&arena)) {
        sheaf_hub_item_fields(hub, &item, &fields);
        const char *owner = sheaf_fields_first(&fields, SHEAF_FIELD_OWNER);
        sheaf_buf_clear(&folded);
        sheaf_fold(&folded, sheaf_str_of(owner ? owner : ""));
        if (owner && sheaf_str_equal(sheaf_buf_str(&folded), folded_owner))
            sheaf_vec_push(lists, item.id);
    }
    sheaf_buf_free(&folded);
    sheaf_fields_free(&fields);
    sheaf_arena_free(&arena);
}

void sheaf_lists_of(const sheaf_hub *hub, const char *owner, sheaf_numbers *lists)
{
    sheaf_buf folded = {0};
    sheaf_fold(&folded, sheaf_str_trim(sheaf_str_of(owner)));
    for (int64_t set = 0; (set = sheaf_store_next_live_set(hub->store, set));)
        if (sheaf_hub_is_set_of_lists(hub, sheaf_hub_set(hub, set)))
            add_owned(hub, set, sheaf_buf_str(&folded), lists);
    sheaf_buf_free(&folded);
}

sheaf_status sheaf_list_check_text(const char *what, const char *text, sheaf_error *error)
{
    if (!text || sheaf_xml_can_hold(sheaf_str_of(text)))
        return SHEAF_OK;
    return sheaf_fail(error, SHEAF_BAD_INPUT, "the %s is not UTF-8, or holds a control character",
                      what);
}

static sheaf_status put_label(const sheaf_hub *hub, sheaf_update *update, sheaf_list_label label,
                              int64_t origin, int64_t *id, sheaf_error *error)
{
    sheaf_status status = sheaf_list_check_text("title", label.title, error);
    if (!status)
        status = sheaf_list_check_text("description", label.description, error);
    if (!status)
        status = sheaf_list_check_text("owner", label.owner, error);
    if (status)
        return status;
    sheaf_dc dc = {0};
    sheaf_buf xml = {0};
    sheaf_str owner = sheaf_str_trim(sheaf_str_of(label.owner ? label.owner : ""));
    sheaf_dc_add(&dc, "title",
                 sheaf_str_of(label.title && sheaf_str_trim(sheaf_str_of(label.title)).size
                                  ? label.title
                                  : update->key),
                 NULL);
    sheaf_dc_add(&dc, "creator", owner, NULL);
    sheaf_dc_add(&dc, "description", sheaf_str_of(label.description ? label.description : ""),
                 NULL);
    sheaf_dc_write(&dc, &xml);
    sheaf_update labelled = *update;
    labelled.records = &(sheaf_record){.format = SHEAF_FORMAT_DC, .body = sheaf_buf_str(&xml)};
    labelled.record_count = 1;
    labelled.list = &(sheaf_list){origin};
    sheaf_put_result result = {0};
    status = sheaf_gate_put(hub->store, &labelled, NULL, &result, error);
    *id = result.id;
    sheaf_buf_free(&xml);
    sheaf_dc_free(&dc);
    return status;
}

/* Take the title and the description from Dublin Core, where the label has none. */
static void fill_label(const sheaf_dc *dc, sheaf_list_label *label)
{
    const sheaf_dc_field *title = sheaf_dc_first(dc, "title");
    const sheaf_dc_field *description = sheaf_dc_first(dc, "description");
    if (!label->title && title)
        label->title = title->value;
    if (!label->description && description)
        label->description = description->value;
}

sheaf_status sheaf_list_relabel(const sheaf_hub *hub, const sheaf_item *list,
                                sheaf_list_label label, sheaf_error *error)
{
    sheaf_dc dc = {0};
    sheaf_list before;
    if (!sheaf_store_list(hub->store, list->id, &before))
        return sheaf_fail(error, SHEAF_REFUSED,
                          "%s was imported, so its description changes with the next import",
                          list->key);
    sheaf_hub_original_dc(hub, list, &dc);
    fill_label(&dc, &label);
    const sheaf_dc_field *owner = sheaf_dc_first(&dc, "creator");
    if (!label.owner && owner)
        label.owner = owner->value;
    sheaf_status status = put_label(hub, &(sheaf_update){.key = list->key, .source = list->source},
                                    label, before.origin, &(int64_t){0}, error);
    sheaf_dc_free(&dc);
    return status;
}

typedef struct {
    sheaf_store *store;
    sheaf_member_walk walk;
} member_copier;

static bool next_copy(void *context, sheaf_member *member)
{
    member_copier *c = context;
    if (!sheaf_store_next_member(c->store, &c->walk, member))
        return false;
    *member = (sheaf_member){.link = sheaf_member_item(member),
                             .iri = member->iri,
                             .title = member->title,
                             .contributor = member->contributor};
    return true;
}

static sheaf_status check_name(const sheaf_hub *hub, const char *name, sheaf_arena *arena,
                               sheaf_error *error)
{
    sheaf_str text = sheaf_str_of(name);
    sheaf_item other = {0};
    if (!text.size || sheaf_str_trim(text).size < text.size || strpbrk(name, "\t\n\r") ||
        !sheaf_xml_can_hold(text))
        return sheaf_fail(error, SHEAF_USAGE,
                          "a list's name is one line of text, with no space at either end");
    if (sheaf_store_item_keyed(hub->store, SHEAF_SPACE_OWN, name, arena, &other) && !other.deleted)
        return sheaf_fail(error, SHEAF_CLASH, "there is %s named %s already",
                          sheaf_store_list(hub->store, other.id, NULL) ? "a list" : "an item",
                          name);
    if (other.id && sheaf_store_is_purged(hub->store, other.id))
        return sheaf_fail(error, SHEAF_CLASH, "%s has been purged", name);
    return SHEAF_OK;
}

sheaf_status sheaf_list_create(const sheaf_hub *hub, const char *name, sheaf_list_label label,
                               const sheaf_item *original, sheaf_arena *arena, sheaf_item *list,
                               sheaf_error *error)
{
    const sheaf_source *source;
    sheaf_status status = check_name(hub, name, arena, error);
    if (!status)
        status = sheaf_source_open(hub->store,
                                   &(sheaf_source_request){.kind = SHEAF_SOURCE_LIST,
                                                           .location = SHEAF_LISTS_SET,
                                                           .is_own = true},
                                   &source, error);
    if (status)
        return status;
    int64_t set = sheaf_store_ensure_set(hub->store, SHEAF_LISTS_SET, NULL);
    sheaf_update update = {.key = name, .source = source->id, .has_sets = true, .sets = {&set, 1}};
    sheaf_dc dc = {0};
    member_copier c = {.store = hub->store};
    const sheaf_splice splice = {.to = 1, .feed = {next_copy, &c}};
    if (original) {
        /* What a mapping has taken out of the original must not come back in the copy. */
        sheaf_hub_dc(hub, &(sheaf_place){.item = *original}, &dc);
        fill_label(&dc, &label);
        sheaf_store_seek_member(hub->store, &c.walk, original->id, 1);
        update.splice = &splice;
    }
    int64_t id = 0;
    status =
        put_label(hub, &update, label,
                  original ? sheaf_store_origin_of_members(hub->store, original) : 0, &id, error);
    sheaf_member_walk_free(&c.walk);
    sheaf_dc_free(&dc);
    if (!status && !sheaf_store_item(hub->store, id, arena, list))
        status = sheaf_store_check(hub->store, error);
    return status || !original ? status : sheaf_list_check_cycle(hub, list, error);
}
