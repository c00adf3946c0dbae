/*
 * Building the documents of the search index. A document is either a public item, or the
 * description fetched for a member that is still on some list.
 */
#include "index/internal.h"
#include "store/members/descriptions.h"

void sheaf_search_documents_of_member(sheaf_store *store, const sheaf_member *member,
                                      sheaf_numbers *documents)
{
    if (!member->iri) {
        sheaf_vec_push(documents, document_of_item(sheaf_member_item(member)));
        return;
    }
    sheaf_arena arena = {0};
    sheaf_description description;
    sheaf_ids items = sheaf_store_items_known_as(store, member->iri, &arena);
    for (size_t i = 0; i < items.count; i++)
        sheaf_vec_push(documents, document_of_item(items.at[i]));
    if (sheaf_store_description(store, member->iri, &arena, &description))
        sheaf_vec_push(documents, document_of_description(description.id));
    sheaf_arena_free(&arena);
}

void sheaf_search_document_holdings(sheaf_store *store, int64_t document, int64_t list,
                                    sheaf_holdings *holdings)
{
    sheaf_description description;
    sheaf_item item;
    sheaf_holdings_clear(holdings);
    if (document % 2 &&
        sheaf_store_description_numbered(store, document / 2, &holdings->arena, &description))
        sheaf_store_holdings(store, list, &(sheaf_member){.iri = description.iri}, holdings);
    else if (document % 2 == 0 && sheaf_store_item(store, document / 2, &holdings->arena, &item))
        sheaf_store_holdings_of_item(store, list, &item, holdings);
}

const char *sheaf_hit_iri(const sheaf_hub *hub, const sheaf_hit *hit, sheaf_arena *arena)
{
    sheaf_description description;
    sheaf_item item;
    if (hit->document % 2)
        return sheaf_store_description_numbered(hub->store, hit->document / 2, arena, &description)
                   ? description.iri
                   : NULL;
    return sheaf_store_item(hub->store, hit->document / 2, arena, &item) &&
                   sheaf_item_is_public(&item)
               ? sheaf_hub_item_place(hub, &item, arena).aggregation
               : NULL;
}

bool sheaf_hit_read(const sheaf_hub *hub, const sheaf_hit *hit, sheaf_arena *arena,
                    sheaf_place *place, sheaf_fields *fields)
{
    sheaf_description description;
    sheaf_item item;
    if (hit->document % 2 &&
        sheaf_store_description_numbered(hub->store, hit->document / 2, arena, &description)) {
        *place = (sheaf_place){.aggregation = description.iri};
        sheaf_fields_read(fields, description.fields);
        return description.fields != NULL;
    }
    if (hit->document % 2 || !sheaf_store_item(hub->store, hit->document / 2, arena, &item) ||
        !sheaf_item_is_public(&item))
        return false;
    *place = sheaf_hub_item_place(hub, &item, arena);
    sheaf_hub_item_fields(hub, &item, fields);
    return true;
}

/* Add the people who put the document on a list as contributors, in facets and in text. */
static void add_contributors(document_maker *m)
{
    sheaf_buf *facets = &m->columns[FACET_COLUMN];
    sheaf_buf *column = &m->columns[1 + SHEAF_FIELD_CONTRIBUTOR];
    size_t start = facets->size + strlen(LIST_CONTRIBUTORS_LINE);
    sheaf_facets_put_contributors(facets, &m->holdings);
    sheaf_str rest =
        sheaf_str_from(sheaf_buf_str(facets), start < facets->size ? start : facets->size);
    for (sheaf_str line; sheaf_str_split(&rest, "\n", &line) && line.size;) {
        sheaf_buf_put(column, column->size ? "\n" : "");
        sheaf_buf_add(column, sheaf_str_from(line, 2));
    }
}

static void add_scopes(document_maker *m, const sheaf_item *item)
{
    sheaf_store *store = m->hub.store;
    sheaf_buf *facets = &m->columns[FACET_COLUMN];
    const sheaf_source *source = sheaf_store_source(store, item->source);
    if (source)
        sheaf_index_put_facet(facets, SHEAF_FIELD_SOURCE, sheaf_str_of(source->name));
    for (size_t i = 0; i < item->sets.count; i++)
        for (const sheaf_set *set = sheaf_store_set(store, item->sets.at[i]); set;
             set = sheaf_store_set(store, set->parent))
            sheaf_index_put_facet(facets, SHEAF_FIELD_SET, sheaf_str_of(set->spec));
}

bool sheaf_search_document_make(document_maker *m, int64_t document)
{
    sheaf_place place;
    sheaf_arena_clear(&m->arena);
    if (!sheaf_hit_read(&m->hub, &(sheaf_hit){.document = document}, &m->arena, &place, &m->fields))
        return false;
    sheaf_holdings_clear(&m->holdings);
    if (m->has_contributors || !place.item.id)
        sheaf_search_document_holdings(m->hub.store, document, 0, &m->holdings);
    if (!place.item.id && !m->holdings.found.count)
        return false;
    sheaf_fields_add(&m->fields, SHEAF_FIELD_IDENTIFIER,
                     sheaf_str_of(place.item.id ? place.item.key : place.aggregation));

    for (size_t i = 0; i < SHEAF_COUNT(m->columns); i++)
        sheaf_buf_clear(&m->columns[i]);
    sheaf_buf_put(&m->columns[FACET_COLUMN], EVERYTHING "\n");
    if (place.item.id)
        add_scopes(m, &place.item);
    for (size_t i = 0; i < m->fields.values.count; i++) {
        sheaf_field field = m->fields.values.at[i].field;
        sheaf_str value = sheaf_str_of(m->fields.values.at[i].value);
        if (sheaf_field_is_facet(field) && field != SHEAF_FIELD_SOURCE)
            sheaf_index_put_facet(&m->columns[FACET_COLUMN], field, value);
        if (field > SHEAF_FIELD_OWNER)
            continue;
        sheaf_buf *column = &m->columns[1 + field];
        sheaf_buf_put(column, column->size ? "\n" : "");
        sheaf_buf_add(column, value);
    }
    add_contributors(m);
    return true;
}

void sheaf_search_document_maker_free(document_maker *m)
{
    for (size_t i = 0; i < SHEAF_COUNT(m->columns); i++)
        sheaf_buf_free(&m->columns[i]);
    sheaf_holdings_free(&m->holdings);
    sheaf_fields_free(&m->fields);
    sheaf_arena_free(&m->arena);
    sheaf_hub_free(&m->hub);
}
