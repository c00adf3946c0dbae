#include "hub/row.h"

#include "oai/protocol.h"

const char *const sheaf_relation_columns[SHEAF_ROW_RELATIONS] = {"set", "parent", "file"};

/*
 * Return the path from which import would make this set. Each part is its name, if that gives its
 * spec.
 */
static const char *path_of(sheaf_store *store, const sheaf_set *set, sheaf_arena *arena)
{
    const char *path = "";
    for (; set; set = sheaf_store_set(store, set->parent)) {
        const char *part = sheaf_set_leaf(set);
        if (sheaf_equal(sheaf_oai_set_spec(arena, sheaf_str_of(set->name)), part))
            part = set->name;
        path = sheaf_arena_format(arena, "%s%s%s", part, *path ? ":" : "", path);
    }
    return path;
}

static void add_files(const sheaf_hub *hub, const sheaf_item *item, sheaf_row *row)
{
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(hub->store, &walk, item->id, 1);
    for (sheaf_member member; sheaf_store_next_member(hub->store, &walk, &member);) {
        sheaf_item linked;
        if (member.iri)
            sheaf_vec_push(&row->of[SHEAF_ROW_FILES], sheaf_arena_text(&row->arena, member.iri));
        else if (member.link && sheaf_store_item(hub->store, member.link, &row->arena, &linked) &&
                 !sheaf_hub_hides(hub, &linked))
            sheaf_vec_push(&row->of[SHEAF_ROW_FILES],
                           sheaf_hub_item_place(hub, &linked, &row->arena).aggregation);
    }
    sheaf_member_walk_free(&walk);
}

void sheaf_hub_row(const sheaf_hub *hub, const sheaf_item *item, sheaf_row *row)
{
    sheaf_store *store = hub->store;
    sheaf_row_clear(row);
    const sheaf_source *source =
        item->space > SHEAF_SPACE_OWN ? sheaf_store_source(store, item->space) : NULL;
    row->id = source ? sheaf_arena_format(&row->arena, "%s/%s", source->name, item->key)
                     : sheaf_arena_text(&row->arena, item->key);
    sheaf_hub_dc(hub, &(sheaf_place){.item = *item}, &row->dc);
    sheaf_dc_simplify(&row->dc);
    for (size_t i = 0; i < item->sets.count; i++)
        sheaf_vec_push(&row->of[SHEAF_ROW_SETS],
                       path_of(store, sheaf_store_set(store, item->sets.at[i]), &row->arena));
    sheaf_ids parents = sheaf_store_parents(store, item->id, &row->arena);
    for (size_t i = 0; i < parents.count; i++) {
        sheaf_item parent;
        if (sheaf_store_item(store, parents.at[i], &row->arena, &parent) &&
            !sheaf_hub_hides(hub, &parent))
            sheaf_vec_push(&row->of[SHEAF_ROW_PARENTS], parent.key);
    }
    if (item->members)
        add_files(hub, item, row);
}

void sheaf_row_clear(sheaf_row *row)
{
    sheaf_arena_clear(&row->arena);
    sheaf_dc_clear(&row->dc);
    row->id = "";
    for (size_t i = 0; i < SHEAF_ROW_RELATIONS; i++)
        row->of[i].count = 0;
}

void sheaf_row_free(sheaf_row *row)
{
    sheaf_arena_free(&row->arena);
    sheaf_dc_free(&row->dc);
    for (size_t i = 0; i < SHEAF_ROW_RELATIONS; i++)
        sheaf_vec_free(&row->of[i]);
}
